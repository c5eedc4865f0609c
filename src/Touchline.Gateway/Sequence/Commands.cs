using Touchline.Engine;
using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;
using Touchline.Venue.Nadex;

namespace Touchline.Gateway.Sequence;

/// <summary>What is known of an underlying's index. Its books trade only while it is live.</summary>
internal enum IndexState
{
    Missing,
    Live,
    Stale,
    Gap,
    ProcessorSilent,
    VenueStopped,
    Jump,
    OperatorHalt,
    Unreplicated,
}

/// <summary>Time has passed.</summary>
internal sealed record Clock : Command;

/// <summary>Opens an account or changes it.</summary>
internal sealed record Enrol(AccountProfile Profile) : Command;

internal sealed record ListNadex(Product Product, Price Tick, Price Lowest, Price Highest, Timestamp Expires) : Command
{
    /// <summary>The id of the processor's journal that listed it, and that alone will say when it is touched.</summary>
    public ulong Source { get; init; }

    public static ListNadex Of(Symbol underlying, in Contract contract)
    {
        var book = NadexTerms.Of(contract);
        return new(Product.Of(underlying, contract), book.Tick, book.Lowest, book.Highest, book.Expires);
    }
}

/// <summary>Opens the book of an NFX month or strike, or gives an open one new limits.</summary>
internal sealed record ListNfx(Product Product, DateOnly? LastDay) : Command;

/// <summary>The index touched a barrier of a contract.</summary>
internal sealed record KnockOut(string Contract) : Command;

/// <summary>A contract ended in doubt. Its collateral stays until it is paid out or voided.</summary>
internal sealed record Hold(string Contract) : Command;

/// <summary>The processor's operator cancelled a contract, so its trades are undone.</summary>
internal sealed record VoidContract(string Contract) : Command;

/// <summary>A Nadex contract settled at a value, and pays these dollars for each long and each short contract.</summary>
internal sealed record PayOut(string Contract, Price Value, decimal ToLong, decimal ToShort) : Command;

/// <summary>
/// A price from the operator: an NFX settlement price, or the expiration value of a Nadex contract that no processor has settled.
/// </summary>
internal sealed record Mark(string Contract, DateOnly TradeDate, Price Price, bool IsFinal) : Command;

internal sealed record SetIndexState(string Underlying, IndexState State, ulong Source = 0) : Command;

internal sealed record SetFastMarket(string Underlying, bool IsFast) : Command;

internal sealed record SetOutsideRange(string Contract, bool IsOutside) : Command;

internal abstract record MemberCommand(string Member) : Command
{
    /// <summary>What tells the request from the member's others, if it is sent again. No ClOrdID has a tab, so other ids stay apart.</summary>
    public string? RequestId() => this switch
    {
        NewOrder order => order.Terms.ClientId,
        ReplaceOrder replace => replace.Terms.ClientId,
        CancelOrder cancel => cancel.ClientId,
        MassCancel cancel => cancel.Scope.QuotesOnly ? $"Z\t{cancel.ClientId}" : cancel.ClientId,
        MassQuote quote => $"i\t{quote.QuoteId}",
        ReportBlock block => $"AE\t{block.ReportId}",
        WithdrawBlock withdrawal => $"AE\t{withdrawal.ReportId}",
        _ => null,
    };
}

internal sealed record NewOrder(string Member, OrderTerms Terms) : MemberCommand(Member);

internal sealed record CancelOrder(string Member, string ClientId, string OldClientId, OrderReference? Expected = null) : MemberCommand(Member);

internal sealed record ReplaceOrder(string Member, string OldClientId, OrderTerms Terms, OrderReference? Expected = null) : MemberCommand(Member);

/// <summary>What a cancel or replace says of its order besides its name. All that is given must be true of it.</summary>
internal sealed record OrderReference(string? OrderId, string? Contract = null, Side? Side = null)
{
    /// <summary>The field that does not fit an order; null if all do.</summary>
    public string? MismatchWith(MemberOrder order) =>
        OrderId is not null && OrderId != $"{order.Id}" ? "OrderID (37)"
        : Contract is not null && Contract != order.Terms.Contract ? "Symbol (55)"
        : Side is not null && Side != order.Terms.Side ? "Side (54)"
        : null;
}

internal sealed record MassCancel(string Member, string ClientId, OrderScope Scope) : MemberCommand(Member);

/// <summary>Each side takes the place of its account's quote on that side of its book; a quantity of zero withdraws it.</summary>
internal sealed record MassQuote(string Member, string QuoteId, IReadOnlyList<OrderTerms> Sides) : MemberCommand(Member);

/// <summary>Asks for a book with legs, by the one spelling of its name.</summary>
internal sealed record DefineCombination(string Member, string ClientId, string Contract) : MemberCommand(Member);

/// <summary>One party's report of an NFX block trade. The side is that of its own account.</summary>
internal sealed record ReportBlock(
    string Member, string ReportId, string Contract, Side Side, Price Price, int Quantity, string Account, string Counterparty, Timestamp Executed)
    : MemberCommand(Member);

internal sealed record WithdrawBlock(string Member, string ReportId, string OldReportId, string Contract) : MemberCommand(Member);

/// <summary>A member with cancel on disconnect has disconnected.</summary>
internal sealed record Disconnect(string Member) : MemberCommand(Member);

/// <summary>Some of a member's orders. What is null selects all.</summary>
internal sealed record OrderScope
{
    public IReadOnlyList<string>? Contracts { get; init; }

    public string? Underlying { get; init; }

    public string? Account { get; init; }

    public Side? Side { get; init; }

    public bool QuotesOnly { get; init; }

    public bool Holds(MemberOrder order, Product product) =>
        Contracts?.Contains(product.Name) != false
        && (Underlying ?? product.Underlying) == product.Underlying
        && (Account ?? order.Terms.Account) == order.Terms.Account
        && (Side ?? order.Terms.Side) == order.Terms.Side
        && (order.IsQuote || !QuotesOnly);
}
