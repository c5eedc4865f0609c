using Touchline.Engine;
using Touchline.Engine.Contracts;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Members;

/// <summary>What the accounts need to know of a contract that trades.</summary>
/// <param name="Name">The id of a Nadex contract, or the name of an NFX month or strike.</param>
/// <param name="Exchange">Whose rules it trades under.</param>
/// <param name="Underlying">The underlying of a Nadex contract, or the symbol of an NFX one.</param>
/// <param name="Multiplier">Dollars for each unit of its price.</param>
internal sealed record Product(string Name, Exchange Exchange, string Underlying, int Multiplier)
{
    private static readonly Price BinaryPayout = Price.FromDecimal(100);

    /// <summary>How a Nadex contract pays; null for an NFX one.</summary>
    public ContractKind? Kind { get; init; }

    /// <summary>The price at which a Nadex buyer risks nothing.</summary>
    public Price Floor { get; init; }

    /// <summary>The price at which a Nadex seller risks nothing.</summary>
    public Price Ceiling { get; init; }

    public Price? Strike { get; init; }

    /// <summary>The kind of an NFX book whose trades are cleared in other contracts, its legs; null for any other.</summary>
    public InstrumentKind? Strategy { get; init; }

    /// <summary>The most contracts of its class that one holder may have; zero for no limit.</summary>
    public long PositionLimit { get; init; }

    /// <summary>Rule 4.4(d): whether a market maker's limit applies to this strike alone.</summary>
    public bool MakerLimitIsPerStrike { get; init; }

    /// <summary>The most that one holder may have in this NFX month or strike; zero for no limit.</summary>
    public long MonthLimit { get; init; }

    /// <summary>The NFX position from which a holder is a large trader; zero for none.</summary>
    public long ReportingLevel { get; init; }

    public static Product Of(Symbol underlying, in Contract contract)
    {
        var isBinary = contract.Kind == ContractKind.Binary;
        return new(ContractIds.Format(underlying, contract), Exchange.Nadex, underlying.ToString(), contract.Multiplier)
        {
            Kind = contract.Kind,
            Floor = isBinary ? default : contract.Floor,
            Ceiling = isBinary ? BinaryPayout : contract.Ceiling,
            Strike = isBinary ? contract.Strike : null,
            PositionLimit = contract.PositionLimit,
            MakerLimitIsPerStrike = contract.MakerLimitIsPerStrike,
        };
    }

    /// <summary>The contracts that share a position limit.</summary>
    public ContractClass Class() => new(Underlying, Kind);

    /// <summary>What a long and a short contract are worth together, whatever happens.</summary>
    public decimal Worth() => (Ceiling - Floor).ToDecimal() * Multiplier;

    /// <summary>What a Nadex contract pays at an expiration value.</summary>
    public Payout PayoutAt(Price value) =>
        Payout.Of(new Contract { Kind = Kind!.Value, Floor = Strike ?? Floor, Ceiling = Ceiling, Multiplier = Multiplier }, value);

    /// <summary>The greatest loss on one Nadex contract, which is paid in full when it trades. Nothing is paid for an NFX one.</summary>
    public decimal Cost(Side side, Price price) =>
        Exchange == Exchange.Nfx ? 0 : (side == Side.Buy ? price - Floor : Ceiling - price).ToDecimal() * Multiplier;
}

/// <summary>One kind of Nadex contract on one underlying, or all the months of an NFX contract.</summary>
internal readonly record struct ContractClass(string Underlying, ContractKind? Kind)
{
    public override string ToString() => Kind is { } kind ? $"{Underlying} {Words<ContractKind>.Of(kind)}" : Underlying;
}
