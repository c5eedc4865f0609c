using Touchline.Market;
using Touchline.Market.Calendar;
using Touchline.Settlement.Dates;

namespace Touchline.Settlement.Prices;

/// <summary>
/// Keeps, from one instrument's ticks in order, those of a Treasury's settlement minute: on the day asked for, or else on the latest
/// day that the ticks reach, up to the last trading day.
/// </summary>
/// <param name="request">What to settle.</param>
/// <param name="opens">When the minute starts, in Eastern time.</param>
internal sealed class SettlementMinute(SettlementRequest request, TimeOnly opens)
{
    private static readonly TimeOnly SessionOpens = new(19, 0);

    private readonly DateOnly _lastDay = request.Month.LastTradingDay!.Value;
    private readonly List<(Timestamp From, Timestamp Until)> _gaps = [];
    private Tick? _standing;

    /// <summary>When the minute starts, unless the cash market closes early.</summary>
    public static TimeOnly Usual => new(14, 59);

    /// <summary>Null until a tick reaches the minute.</summary>
    public DateOnly? Day { get; private set; }

    public Timestamp Start { get; private set; }

    /// <summary>The first instant after the minute.</summary>
    public Timestamp End => Start.AddNanos(60 * Timestamp.NanosPerSecond);

    /// <summary>The session's quote that stands as the minute opens, and each one within it.</summary>
    public List<Tick> Quotes { get; } = [];

    public List<Tick> Trades { get; } = [];

    public List<Tick> Voided { get; } = [];

    /// <summary>Whether the feed lost messages that may belong to the minute.</summary>
    public bool HasGap =>
        _gaps.Exists(gap => gap.From < End && gap.Until >= (Quotes is [var first, ..] ? Timestamp.Min(first.Time, Start) : Start));

    public void AddGap(Timestamp from, Timestamp until) => _gaps.Add((from, until));

    public void Add(Tick tick)
    {
        var day = Days.DateIn(Days.Eastern, tick.Time);
        if (!(day <= Day) && (request.Date is { } asked ? day == asked : day <= _lastDay && day.IsWeekday()))
        {
            OpenIfReached(day, tick.Time);
        }

        var within = Day is not null && tick.Time >= Start && tick.Time < End;
        if (tick.Kind is TickKind.Bust or TickKind.Correction)
        {
            Amend(tick);
        }
        else if (within)
        {
            (tick.Kind == TickKind.Quote ? Quotes : Trades).Add(tick with { Time = InOrder(tick) });
        }

        _standing = tick.Kind == TickKind.Quote ? tick : _standing;
    }

    private void OpenIfReached(DateOnly day, Timestamp time)
    {
        var start = Days.At(Days.Eastern, day, opens);
        if (time >= start)
        {
            (Day, Start) = (day, start);
            Quotes.Clear();
            Trades.Clear();
            Voided.Clear();
            Quotes.AddRange(_standing is { } quote && quote.Time >= Days.At(Days.Eastern, day.AddDays(-1), SessionOpens) ? [quote] : []);
        }
    }

    // A late quote takes effect when it arrives.
    private Timestamp InOrder(Tick tick) =>
        tick.Kind == TickKind.Quote && Quotes is [.., var last] ? Timestamp.Max(last.Time, tick.Time) : tick.Time;

    private void Amend(Tick amendment)
    {
        var index = Trades.FindIndex(trade => trade.TradeId == amendment.TradeId && trade.TradeId != 0);
        if (index < 0)
        {
            return;
        }

        Voided.Add(Trades[index]);
        Trades.RemoveAt(index);
        if (amendment.Kind == TickKind.Correction)
        {
            Trades.Add(amendment with { Time = Voided[^1].Time });
        }
    }
}
