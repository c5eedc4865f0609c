using System.Runtime.CompilerServices;
using Touchline.Venue.Books;

namespace Touchline.Venue.Matching;

/// <summary>
/// The matching core: commands in, events out, and the same events for the same commands. A subclass adds one exchange's rules.
/// A command returns why it was refused, or <see cref="Cause.None"/>.
/// </summary>
internal abstract class TradingSystem
{
    private static readonly OrderRequest NoOrder = new();

    private readonly IAccountCheck? _accountCheck;

    protected TradingSystem(IVenueSink sink, VenueOptions options)
    {
        _accountCheck = options.AccountCheck;
        ChecksAccounts = options.ChecksAccounts;
        Orders = new OrderStore(options.Orders);
        Accounts = new AccountTable(options.Accounts);
        Books = new BookDirectory(options.Books, Orders, new LevelStore(options.Orders));
        Events = new EventStream(sink);
        Executions = new Executions(Orders, Accounts, Events);
        Matcher = new Matcher(Orders, Accounts, Executions);
        Selection = new OrderSelection(Orders);
        Quotes = new QuoteEntry(this);
        Phases = new BookPhases(this);
    }

    public abstract Exchange Exchange { get; }

    public BookDirectory Books { get; }

    public AccountTable Accounts { get; }

    public QuoteEntry Quotes { get; }

    public BookPhases Phases { get; protected init; }

    /// <summary>The numbers of the last event, order and trade, and the clock.</summary>
    public Sequences Last => Events.Last;

    public int WorkingOrders => Orders.Count;

    public bool ChecksAccounts { get; }

    public OrderStore Orders { get; }

    public EventStream Events { get; }

    public Executions Executions { get; }

    protected Matcher Matcher { get; }

    public OrderSelection Selection { get; }

    /// <summary>A working order's terms as they stand, from which a replace is made.</summary>
    public OrderRequest? Find(long id) => Orders.Find(id) is not 0 and var slot ? Orders[slot].Terms : null;

    public Cause Submit(in OrderRequest order)
    {
        if (Books.Find(order.Book) is not { } book)
        {
            return Events.Refuse(order, Cause.UnknownContract);
        }

        var cause = order.IsQuote ? Cause.BadQuote
            : Orders.Find(order.Id) != 0 ? Cause.DuplicateId
            : Orders.IsFull ? Cause.Capacity
            : Check(book, order, NoOrder);
        if (cause != Cause.None)
        {
            return Events.Refuse(order, cause);
        }

        Enter(book, Executions.Accept(book, order));
        return Cause.None;
    }

    public Cause Cancel(long id, int account)
    {
        var slot = FindOwn(id, account);
        if (slot == 0)
        {
            return Events.Refuse(
                new() { Id = id, Account = account, Book = VenueEvent.Nobody }, Cause.UnknownOrder, VenueEventType.CancelRejected);
        }

        return CancelIfAllowed(slot, Cause.Requested);
    }

    /// <summary>Gives a working order new terms, whose quantity is what is then left to fill.</summary>
    public Cause Replace(in OrderRequest request)
    {
        var slot = FindOwn(request.Id, request.Account);
        if (slot == 0)
        {
            return Events.Refuse(request, Cause.UnknownOrder);
        }

        ref readonly var old = ref Orders[slot].Terms;
        var (book, order) = (Books.Find(old.Book)!, default(OrderRequest));
        order.Assign(request);
        (order.Account, order.IsQuote) = (old.Account, old.IsQuote);
        var cause = order.Book != old.Book || order.Side != old.Side || order.Type != old.Type || (order.IsImmediate && !old.IsImmediate)
            ? Cause.BadReplace
            : order.IsQuote && Quotes.CrossesOwnQuote(order) ? Cause.CrossedQuote
            : Check(book, order, old);
        if (cause != Cause.None)
        {
            return Events.Refuse(request, cause);
        }

        // NFX Chapter IV, Section 5(c). Stops are triggered in order of entry, so one loses nothing by moving to another stop price.
        var keepsPlace = order.IsStop
            ? order.StopPrice == old.StopPrice
            : order.Price == old.Price && order.Quantity <= old.Quantity && order.Display == old.Display;
        Executions.Amend(book, slot, order, keepsPlace);
        if (!keepsPlace)
        {
            Enter(book, slot);
        }

        return Cause.None;
    }

    /// <summary>The kill switch: cancels the matching orders in order of entry, and returns how many. It blocks no later order.</summary>
    public int MassCancel(in OrderFilter filter)
    {
        for (var slot = 1; slot <= Orders.LastSlot; slot++)
        {
            if (Orders[slot].Terms.Quantity > 0 && filter.Matches(Orders[slot].Terms))
            {
                Selection.Add(slot);
            }
        }

        var before = Orders.Count;
        foreach (var slot in Selection.TakeInEntryOrder())
        {
            CancelIfAllowed(slot, Cause.MassCancel);
        }

        return before - Orders.Count;
    }

    public virtual Cause SetAccount(int account, in AccountTerms terms)
    {
        if (!Accounts.Contains(account))
        {
            return Cause.Capacity;
        }

        Accounts[account].Terms = terms;
        return Cause.None;
    }

    /// <summary>Matches or queues an accepted order that is in no ladder.</summary>
    public abstract void Enter(Book book, int slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cause Check(Book book, in OrderRequest order, in OrderRequest replaced)
    {
        var cause = !Accounts.Contains(order.Account) ? Cause.UnknownAccount
            : book.Phase == Phase.Expired ? Cause.Expired
            : book.Phase == Phase.Halted ? Cause.Halted
            : CheckKind(book, order, replaced);
        cause = cause != Cause.None ? cause : CheckFigures(book, order);
        cause = cause != Cause.None ? cause : CheckRisk(book, order, replaced);
        cause = cause != Cause.None || _accountCheck is null ? cause : _accountCheck.Check(book, order, replaced);
        if (cause == Cause.None)
        {
            OnPassed(order);
        }

        return cause;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cause CancelIfAllowed(int slot, Cause why)
    {
        var book = Books.Find(Orders[slot].Terms.Book)!;
        if (CheckCancel(book) is not Cause.None and var cause)
        {
            return Events.Refuse(Orders[slot].Terms, cause, VenueEventType.CancelRejected);
        }

        Executions.Cancel(book, slot, why);
        return Cause.None;
    }

    /// <summary>Cancels a book's orders that meet a condition, in order of entry.</summary>
    public void CancelWhere<TState>(Book book, Cause cause, TState state, Func<OrderRequest, TState, bool> condition)
    {
        foreach (var ladder in book.Ladders)
        {
            for (var slot = ladder.First; slot != 0; slot = ladder.After(slot))
            {
                if (condition(Orders[slot].Terms, state))
                {
                    Selection.Add(slot);
                }
            }
        }

        CancelSelection(cause);
    }

    public void CancelSelection(Cause cause)
    {
        foreach (var slot in Selection.TakeInEntryOrder())
        {
            Executions.Cancel(Books.Find(Orders[slot].Terms.Book)!, slot, cause);
        }
    }

    public virtual Cause CheckMassQuote(ReadOnlySpan<OrderRequest> sides) => Cause.None;

    /// <summary>How much of a quote the exchange would take.</summary>
    public virtual int QuotableQuantity(Book book, in OrderRequest quote, in OrderRequest replaced) => quote.Quantity;

    public virtual void SaveRules(SnapshotWriter state)
    {
    }

    public virtual void LoadRules(ref SnapshotReader state)
    {
    }

    /// <summary>
    /// Whether the exchange takes this type of order in this book now. It is asked before the order's figures are checked.
    /// </summary>
    protected abstract Cause CheckKind(Book book, in OrderRequest order, in OrderRequest replaced);

    /// <summary>The exchange's protections, for an order whose figures are sound.</summary>
    protected virtual Cause CheckRisk(Book book, in OrderRequest order, in OrderRequest replaced) => Cause.None;

    /// <summary>An order, a quote or a replace has passed every check.</summary>
    protected virtual void OnPassed(in OrderRequest order)
    {
    }

    protected virtual Cause CheckCancel(Book book) => Cause.None;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Cause CheckFigures(Book book, in OrderRequest order) =>
        order.Quantity < 1 || (long)order.Quantity * book.Terms.Lots > OrderRequest.MaxQuantity ? Cause.BadQuantity
        : order.IsQuote && (order.IsImmediate || order.IsStop || !order.NeedsPrice || order.Display != 0) ? Cause.BadQuote
        : order.Price.IsNone ? (order.NeedsPrice ? Cause.MissingPrice : Cause.None)
        : order.NeedsPrice ? book.Terms.Check(order.Price)
        : Cause.NeedlessPrice;

    /// <summary>Another account's order is reported as unknown, so that its id reveals nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindOwn(long id, int account) =>
        Orders.Find(id) is var slot && (Orders[slot].Terms.Account == account || !ChecksAccounts) ? slot : 0;
}
