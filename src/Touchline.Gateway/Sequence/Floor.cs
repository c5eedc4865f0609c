using Touchline.Market;
using Touchline.Settlement.Dates;
using Touchline.Venue.Events;
using Touchline.Venue.Members;
using Touchline.Venue.Orders;

namespace Touchline.Gateway.Sequence;

/// <summary>The numbers of the last order, order report and trade.</summary>
internal record struct Counts(long Orders, long Reports, long Trades);

/// <summary>
/// The venue as a pure function of one sequence of commands: books, orders, accounts and duties, without a clock, a socket or a file.
/// </summary>
internal sealed partial class Floor
{
    public Counts Counts;

    private static readonly TimeOnly NadexDayEnds = new(17, 0);

    private readonly SortedDictionary<int, ListedBook> _touched = [];
    private List<Activity> _activity = [];
    private Timestamp _dayEnds;

    public Floor()
    {
        Board = new Board(this);
        Desk = new OrderDesk(this);
        Reporting = new LargeTraders(this);
    }

    public Timestamp Now { get; private set; }

    /// <summary>The New York date on which the Nadex trade day under way ends.</summary>
    public DateOnly TradeDate { get; private set; }

    public Board Board { get; }

    public Blotter Blotter { get; } = new();

    public ClearingHouse House { get; } = new();

    public OrderDesk Desk { get; }

    public LargeTraders Reporting { get; }

    /// <summary>The books whose orders or phase the last command changed.</summary>
    public IEnumerable<ListedBook> Touched => _touched.Values;

    /// <summary>Moves the clock to a command's time, carries the command out, and returns what came of both.</summary>
    public List<Activity> Apply(Command command)
    {
        _activity = [];
        _touched.Clear();
        Advance(command.Time = Timestamp.Max(Now, command.Time));
        if (command is MemberCommand fromMember)
        {
            Desk.Apply(fromMember);
        }
        else
        {
            Operate(command);
        }

        foreach (var listed in Touched)
        {
            JudgeMakers(listed);
        }

        return _activity;
    }

    public MemberAccount AccountOf(MemberOrder order) => House.Find(order.Terms.Account!)!;

    public IEnumerable<MemberOrder> WorkingOf(string member, OrderScope scope) =>
        Blotter.WorkingOf(member).Where(order => scope.Holds(order, Board[order.Terms.Contract].Product));

    public void Emit(Activity activity)
    {
        activity.Time = Now;
        _activity.Add(activity);
    }

    public void Touch(ListedBook listed) => _touched[listed.SecurityId] = listed;

    /// <summary>Reserves for some of an order's contracts, or releases for a negative number.</summary>
    public void Reserve(MemberOrder order, int quantity) =>
        House.Work(AccountOf(order), Board[order.Terms.Contract].Product, order.Terms.Side, order.Terms.Price ?? Price.None, quantity);

    private void Advance(Timestamp time)
    {
        Now = time;
        Board.Advance(time);
        if (time >= _dayEnds)
        {
            var dayOrders = Blotter.Working.Where(order =>
                order.Terms.TimeInForce == TimeInForce.Day && Board[order.Terms.Contract].Product.Exchange == Exchange.Nadex);
            Desk.CancelAll(dayOrders, new Refusal(Cause.SessionEnd, "its trade day ended"));
            StartDay();
        }
    }

    private void StartDay()
    {
        var today = Days.DateIn(Days.Eastern, Now);
        TradeDate = Now < Days.At(Days.Eastern, today, NadexDayEnds) ? today : today.AddDays(1);
        _dayEnds = Days.At(Days.Eastern, TradeDate, NadexDayEnds);
    }
}
