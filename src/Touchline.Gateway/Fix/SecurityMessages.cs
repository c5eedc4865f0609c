using QuickFix;
using QuickFix.Fields;
using Touchline.Engine;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Gateway.Fix;

/// <summary>What members are told of contracts.</summary>
internal static class SecurityMessages
{
    private const int PerFragment = 100, ExchangeSymbol = 8, TextAttribute = 99, NoneFound = 2, Accepted = 1, Rejected = 5;

    private static readonly int[] EntryTags =
    [
        Tags.Symbol, Tags.SecurityID, Tags.SecurityIDSource, Tags.SecuritySubType, Tags.StrikePrice, Tags.ContractMultiplier,
        Tags.SecurityExchange, Tags.SecurityDesc, Tags.NoInstrAttrib, Tags.NoUnderlyings, Tags.Text,
    ];

    /// <summary>A security list, in as many fragments as it needs.</summary>
    public static IEnumerable<Message> List(string requestId, List<ListedBook> books)
    {
        var fragments = books.Chunk(PerFragment).DefaultIfEmpty([]).ToList();
        return fragments.Select((fragment, number) => FixMessages.Of("y")
            .With(Tags.SecurityReqID, requestId)
            .With(Tags.SecurityResponseID, $"{requestId}-{number + 1}")
            .With(Tags.SecurityRequestResult, books.Count == 0 ? NoneFound : SecurityRequestResult.VALID_REQUEST)
            .With(Tags.TotNoRelatedSym, books.Count)
            .With(Tags.LastFragment, number == fragments.Count - 1)
            .With(fragment.Select(listed =>
                Describe(FixMessages.Entry(Tags.NoRelatedSym, EntryTags), listed).With(Tags.Text, Words<Phase>.Of(listed.Book.Phase)))));
    }

    /// <summary>The book is null once its contract has paid out.</summary>
    public static Message Of(BookStatus status, ListedBook? listed)
    {
        var message = FixMessages.Of("f")
            .With(Tags.Symbol, status.Contract)
            .With(Tags.UnsolicitedIndicator, true)
            .With(Tags.SecurityTradingStatus, FixCodes.StatusOf(status.Phase))
            .With(Tags.TransactTime, status.Time)
            .With(Tags.Text, status.Reason);
        return listed is null ? message : Describe(message, listed);
    }

    public static Message Of(CombinationDefined defined, ListedBook? listed)
    {
        var message = FixMessages.Of("d")
            .With(Tags.SecurityReqID, defined.ClientId)
            .With(Tags.SecurityResponseID, defined.ClientId)
            .With(Tags.SecurityResponseType, defined.Reason is null ? Accepted : Rejected)
            .With(Tags.Symbol, defined.Contract)
            .With(Tags.Text, defined.Reason?.Text);
        return listed is null ? message : Describe(message, listed);
    }

    private static T Describe<T>(T fields, ListedBook listed)
        where T : FieldMap
    {
        var (product, terms) = (listed.Product, listed.Book.Terms);
        var kind = product.Kind is { } nadex ? Words<ContractKind>.Of(nadex)
            : product.Strategy is { } strategy ? Words<InstrumentKind>.Of(strategy)
            : product.Strike is null ? "future" : "option";
        string[] range = product.Kind is null ? [] : [$"floor={product.Floor}", $"ceiling={product.Ceiling}"];
        string[] attributes = [$"tick={terms.Tick}", .. range, $"expires={terms.Expires}"];
        return fields
            .With(Tags.Symbol, listed.Name)
            .With(Tags.SecurityID, listed.SecurityId)
            .With(Tags.SecurityIDSource, ExchangeSymbol)
            .With(Tags.SecuritySubType, kind)
            .With(Tags.StrikePrice, product.Strike)
            .With(Tags.ContractMultiplier, product.Multiplier)
            .With(Tags.SecurityExchange, Words<Exchange>.Of(product.Exchange))
            .With(Tags.SecurityDesc, listed.Ticker.ToString())
            .With(attributes.Select(attribute => FixMessages.Entry(Tags.NoInstrAttrib, Tags.InstrAttribType, Tags.InstrAttribValue)
                .With(Tags.InstrAttribType, TextAttribute).With(Tags.InstrAttribValue, attribute)))
            .With(FixMessages.Entry(Tags.NoUnderlyings, Tags.UnderlyingSymbol).With(Tags.UnderlyingSymbol, product.Underlying));
    }
}
