using System.Text.Json.Serialization;
using Touchline.Market;

namespace Touchline.Gateway.Sequence;

/// <summary>One item in the venue's sequence. Journals store the names below, and those of each entry's members.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "entry")]
[JsonDerivedType(typeof(Clock), "clock")]
[JsonDerivedType(typeof(Enrol), "enrol")]
[JsonDerivedType(typeof(ListNadex), "list-nadex")]
[JsonDerivedType(typeof(ListNfx), "list-nfx")]
[JsonDerivedType(typeof(KnockOut), "knock-out")]
[JsonDerivedType(typeof(Hold), "hold")]
[JsonDerivedType(typeof(VoidContract), "void")]
[JsonDerivedType(typeof(PayOut), "pay-out")]
[JsonDerivedType(typeof(Mark), "mark")]
[JsonDerivedType(typeof(SetIndexState), "index-state")]
[JsonDerivedType(typeof(SetFastMarket), "fast-market")]
[JsonDerivedType(typeof(SetOutsideRange), "outside-range")]
[JsonDerivedType(typeof(NewOrder), "new-order")]
[JsonDerivedType(typeof(CancelOrder), "cancel-order")]
[JsonDerivedType(typeof(ReplaceOrder), "replace-order")]
[JsonDerivedType(typeof(MassCancel), "mass-cancel")]
[JsonDerivedType(typeof(MassQuote), "mass-quote")]
[JsonDerivedType(typeof(DefineCombination), "define-combination")]
[JsonDerivedType(typeof(ReportBlock), "report-block")]
[JsonDerivedType(typeof(WithdrawBlock), "withdraw-block")]
[JsonDerivedType(typeof(Disconnect), "disconnect")]
[JsonDerivedType(typeof(BookStatus), "book")]
[JsonDerivedType(typeof(OrderReport), "order")]
[JsonDerivedType(typeof(CancelRefused), "cancel-refused")]
[JsonDerivedType(typeof(MassCancelled), "mass-cancelled")]
[JsonDerivedType(typeof(Quoted), "quoted")]
[JsonDerivedType(typeof(Trade), "trade")]
[JsonDerivedType(typeof(TradeCaptured), "trade-captured")]
[JsonDerivedType(typeof(BlockStatus), "block")]
[JsonDerivedType(typeof(CombinationDefined), "combination-defined")]
[JsonDerivedType(typeof(Posting), "posting")]
[JsonDerivedType(typeof(StandingChange), "standing")]
[JsonDerivedType(typeof(LargeTrader), "large-trader")]
internal abstract record Entry
{
    /// <summary>The venue's time, which never runs back.</summary>
    public Timestamp Time { get; set; }
}

/// <summary>An input of the venue. The same commands always give the same activity.</summary>
internal abstract record Command : Entry;

/// <summary>A result of a command.</summary>
internal abstract record Activity : Entry;
