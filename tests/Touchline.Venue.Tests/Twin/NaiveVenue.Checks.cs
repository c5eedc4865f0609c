using Touchline.Market;
using Touchline.Venue.Nfx;

namespace Touchline.Venue.Tests;

// What is refused, and the protections.
internal sealed partial class NaiveVenue
{
    private readonly long[] _traded = new long[accounts.Length];
    private readonly List<(Timestamp Time, long Quantity)> _protectedFills = [];
    private Timestamp _frozenUntil;
    private bool _mustPull;

    /// <summary>The one account with mass quote protection, which covers every book.</summary>
    public (int Account, QuoteProtection Setting) Protected { get; init; } = (-1, default);

    private Cause Check(OrderRequest order, NaiveOrder? replaced) =>
        books[order.Book].Phase == Phase.Halted ? Cause.Halted
        : (exchange == Exchange.Nadex ? CheckNadex(order) : CheckNfx(order, replaced)) is not Cause.None and var ofKind ? ofKind
        : order.Quantity < 1 ? Cause.BadQuantity
        : order.IsQuote
            && (order.IsImmediate || order.Display != 0 || !(order.IsPostOnly || order.Type == OrderType.Limit)) ? Cause.BadQuote
        : order.NeedsPrice && order.Price.IsNone ? Cause.MissingPrice
        : !order.NeedsPrice && !order.Price.IsNone ? Cause.NeedlessPrice
        : CheckPrice(order.Book, order.Price) is not Cause.None and var ofPrice ? ofPrice
        : order.IsQuote && order.Account == Protected.Account && Now < _frozenUntil ? Cause.QuotesFrozen
        : ReachesLimit(order, replaced) ? Cause.PreTradeLimit
        : !(replaced?.Terms.Price == order.Price && order.Quantity <= replaced.Terms.Quantity)
            && IsBeyondPriceLimit(order) ? Cause.PriceLimit
        : Cause.None;

    private Cause CheckNadex(OrderRequest order) =>
        (order.Type != OrderType.Limit && !order.IsPostOnly) || order.Display != 0 || !order.StopPrice.IsNone ? Cause.TypeNotAllowed
        : order.TimeInForce == TimeInForce.Gtd || (order.IsPostOnly && order.IsImmediate) ? Cause.TimeInForceNotAllowed
        : order.IsPostOnly && !accounts[order.Account].IsMarketMaker ? Cause.NotMarketMaker
        : Cause.None;

    private Cause CheckNfx(OrderRequest order, NaiveOrder? replaced) =>
        order.IsPostOnly || order.Type == OrderType.Cross ? Cause.TypeNotAllowed
        : order.Type == OrderType.Market && !order.IsImmediate ? Cause.TimeInForceNotAllowed
        : order.IsStop != !order.StopPrice.IsNone ? Cause.BadStop
        : order.Display != 0 && (order.IsImmediate || order.Type == OrderType.Stop) ? Cause.BadDisplay
        : order.TimeInForce == TimeInForce.Gtd && order.GoodTill < tradeDate ? Cause.BadDate
        : CheckPrice(order.Book, order.StopPrice) is not Cause.None and var ofStop ? ofStop
        : books[order.Book].Phase == Phase.PostClose && replaced is null ? Cause.Closed
        : books[order.Book].Phase == Phase.PreOpen
            && (order.Type == OrderType.Market || order.TimeInForce == TimeInForce.Fok) ? Cause.NotInPreOpen
        : order.Trader == 0 ? Cause.MissingTags
        : Cause.None;

    private Cause CheckPrice(int book, Price price) =>
        price.IsNone ? Cause.None
        : price < books[book].Terms.Lowest || price > books[book].Terms.Highest ? Cause.OutOfRange
        : price.ToDecimal() % books[book].Terms.Tick.ToDecimal() != 0 ? Cause.OffTick
        : Cause.None;

    private bool CrossesOwnQuote(OrderRequest quote) => !quote.Price.IsNone && _orders.Exists(other =>
        other.Terms.IsQuote && (other.Terms.Account, other.Terms.Book) == (quote.Account, quote.Book)
        && other.Terms.Side != quote.Side && Accepts(quote, other.Terms.Price));

    private bool ReachesLimit(OrderRequest order, NaiveOrder? replaced)
    {
        var limits = accounts[order.Account].Limits;
        var working = order.Quantity + _orders.Sum(other =>
            other.Terms.Account == order.Account && other != replaced ? other.Terms.Quantity : 0);
        return exchange == Exchange.Nfx && order.Quantity > (replaced?.Terms.Quantity ?? 0)
            && (order.Quantity >= limits.Order || working >= limits.Working || working + _traded[order.Account] >= limits.Daily);
    }

    private bool IsBeyondPriceLimit(OrderRequest order)
    {
        var book = books[order.Book];
        if (order.Type != OrderType.Limit || book.PriceLimit.IsNone || book.Phase != Phase.Open || book.Reference is not { } reference)
        {
            return false;
        }

        var limit = book.PriceLimit * (_orders.Exists(other => other.Terms.Book == book.Number && other.Arrival != 0) ? 1 : 2);
        return (order.Side == Side.Buy ? order.Price - reference : reference - order.Price) > limit;
    }

    private void CountFill(OrderRequest order, int quantity)
    {
        _traded[order.Account] += quantity;
        if (!order.IsQuote || order.Account != Protected.Account || Now < _frozenUntil)
        {
            return;
        }

        if (_protectedFills is [var first, ..] && Now - first.Time >= Protected.Setting.IntervalSeconds * Timestamp.NanosPerSecond)
        {
            _protectedFills.Clear();
        }

        _protectedFills.Add((Now, quantity));
        if (_protectedFills.Sum(fill => fill.Quantity) >= Protected.Setting.Quantity)
        {
            _protectedFills.Clear();
            (_mustPull, _frozenUntil) = (true, Now.AddNanos(Protected.Setting.FrozenSeconds * Timestamp.NanosPerSecond));
        }
    }

    private void PullQuotes(NaiveBook book)
    {
        if (_mustPull)
        {
            _mustPull = false;
            IsRefused(new() { Book = book.Number, Account = Protected.Account }, Cause.QuantityProtection, VenueEventType.QuotesPulled);
            CancelAll(order => order.Terms.IsQuote && order.Terms.Account == Protected.Account, Cause.QuantityProtection);
        }
    }

    private bool IsSelfMatch(NaiveOrder order, NaiveOrder contra)
    {
        var (own, other) = (order.Terms.Account, contra.Terms.Account);
        return exchange == Exchange.Nfx && accounts[own].SelfMatch != SelfMatch.Allow
            && (own == other || (accounts[own].Group > 0 && accounts[own].Group == accounts[other].Group));
    }
}
