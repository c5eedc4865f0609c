using Touchline.Market;
using Touchline.Settlement.Dates;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>The numbers of the last order, order report and trade.</summary>
internal record struct Counts(long Orders, long Reports, long Trades);

/// <summary>
/// The venue as a pure function of one sequence of commands: books, orders, accounts and duties, without a clock, a socket or a file.
/// </summary>
internal sealed class VenueState
{
    public Counts Counts;

    private static readonly TimeOnly NadexDayEnds = new(17, 0);

    private readonly SortedDictionary<int, ListedBook> _changed = [];
    private List<Activity> _activity = [];
    private Timestamp _dayEnds;

    public VenueState()
    {
        Books = new ListedBooks(this);
        Orders = new OrderManager(this);
        Reporting = new LargeTraders(this);
        Accounts = new AccountRegistry(this);
        Contracts = new ContractLifecycle(this);
        Payments = new Payments(this);
        Clearing = new TradeClearing(this);
        Blocks = new BlockReports(this);
        Makers = new MakerMonitor(this);
    }

    public Timestamp Now { get; private set; }

    /// <summary>The New York date on which the Nadex trade day under way ends.</summary>
    public DateOnly TradeDate { get; private set; }

    public ListedBooks Books { get; }

    public Blotter Blotter { get; } = new();

    public ClearingHouse House { get; } = new();

    public OrderManager Orders { get; }

    public LargeTraders Reporting { get; }

    public AccountRegistry Accounts { get; }

    public ContractLifecycle Contracts { get; }

    public Payments Payments { get; }

    public TradeClearing Clearing { get; }

    public BlockReports Blocks { get; }

    public MakerMonitor Makers { get; }

    /// <summary>The books whose orders or phase the last command changed.</summary>
    public IEnumerable<ListedBook> ChangedBooks => _changed.Values;

    /// <summary>Moves the clock to a command's time, carries the command out, and returns the activity that both caused.</summary>
    public List<Activity> Apply(Command command)
    {
        _activity = [];
        _changed.Clear();
        Advance(command.Time = Timestamp.Max(Now, command.Time));
        Dispatch(command);
        if (command is MemberCommand request && request.RequestId() is { } id && !Blotter.IsTaken(request.Member, id))
        {
            Blotter.Remember(new UsedName(request.Member, id, Order: 0));
        }

        foreach (var listed in ChangedBooks)
        {
            Makers.Review(listed);
        }

        return _activity;
    }

    public MemberAccount AccountOf(MemberOrder order) => House.Find(order.Terms.Account!)!;

    public IEnumerable<MemberOrder> WorkingOf(string member, OrderScope scope) =>
        Blotter.WorkingOf(member).Where(order => scope.Holds(order, Books[order.Terms.Contract].Product));

    public void Emit(Activity activity)
    {
        activity.Time = Now;
        _activity.Add(activity);
    }

    public void MarkChanged(ListedBook listed) => _changed[listed.SecurityId] = listed;

    public void StartDay(Timestamp time)
    {
        var today = Days.DateIn(Days.Eastern, Now = time);
        TradeDate = Now < Days.At(Days.Eastern, today, NadexDayEnds) ? today : today.AddDays(1);
        _dayEnds = Days.At(Days.Eastern, TradeDate, NadexDayEnds);
    }

    private void Dispatch(Command command)
    {
        switch (command)
        {
            case ReportBlock report:
                Blocks.Report(report);
                break;
            case WithdrawBlock withdrawal:
                Blocks.Withdraw(withdrawal);
                break;
            case DefineCombination define:
                Contracts.Define(define);
                break;
            case MemberCommand fromMember:
                Orders.Apply(fromMember);
                break;
            case Enrol enrol:
                Accounts.Enrol(enrol.Profile);
                break;
            case ListNadex list:
                Contracts.List(list);
                break;
            case ListNfx list:
                Contracts.List(list);
                break;
            case SetIndexState index:
                Contracts.Apply(index);
                break;
            case KnockOut touch when Books.Find(touch.Contract) is { } listed:
                Contracts.EndTrading(listed, "touch");
                break;
            case Hold hold when Books.Find(hold.Contract) is { } listed:
                Contracts.Hold(listed);
                break;
            case VoidContract undo when Books.Find(undo.Contract) is { } listed:
                Payments.Refund(listed);
                break;
            case PayOut payOut when Books.Find(payOut.Contract) is { } listed:
                Payments.Pay(listed, payOut.Value, payOut.ToLong, payOut.ToShort);
                break;
            case Mark mark when Books.Find(mark.Contract) is { } listed:
                Payments.Settle(listed, mark);
                break;
            case SetFastMarket market:
                Makers.SetFastMarket(market.Underlying, market.IsFast);
                break;
            case SetOutsideRange range when Books.Find(range.Contract) is { } listed:
                listed.IsOutsideRange = range.IsOutside;
                MarkChanged(listed);
                break;
        }
    }

    private void Advance(Timestamp time)
    {
        Now = time;
        var nfxDate = Books.Nfx.Session.TradeDate;
        Books.Advance(time);
        if (Books.Nfx.Session.TradeDate != nfxDate)
        {
            Blocks.LapseAll();
        }

        if (time >= _dayEnds)
        {
            var dayOrders = Blotter.Working.Where(order =>
                order.Terms.TimeInForce == TimeInForce.Day && Books[order.Terms.Contract].Product.Exchange == Exchange.Nadex);
            Orders.CancelAll(dayOrders, new Refusal(Cause.SessionEnd, "its trade day ended"));
            StartDay(time);
        }
    }
}
