using Touchline.Engine.Catalog;
using Touchline.Engine.Indexing;
using Touchline.Engine.Windows;
using Touchline.Market;

namespace Touchline.Offline.Proofs;

/// <summary>A tick as it arrived, and what the engine made of it.</summary>
/// <param name="Arrival">Its place in the input.</param>
/// <param name="Tick">The tick.</param>
/// <param name="Symbol">Its instrument.</param>
/// <param name="Month">Its delivery month; the default for none.</param>
/// <param name="Time">When it counts, which is after its stamp if it came late.</param>
/// <param name="Disposition">What became of it.</param>
internal sealed record LoggedTick(long Arrival, Tick Tick, Symbol Symbol, DeliveryMonth Month, Timestamp Time, TickDisposition Disposition);

/// <summary>
/// The recent ticks of one underlying. A window holds only times and values; this adds what a person would ask about each.
/// </summary>
internal sealed class TickLog(Underlying underlying, int capacity)
{
    public const int MostRejected = 10_000;

    private readonly Dictionary<DeliveryMonth, Queue<LoggedTick>> _accepted = [];
    private readonly Queue<LoggedTick> _rejected = new();
    private Timestamp _lastForgotten = new(-1);

    public Underlying Underlying { get; set; } = underlying;

    public void Add(LoggedTick tick)
    {
        if (tick.Disposition is TickDisposition.Sample or TickDisposition.NextMonth && tick.Tick.Kind is TickKind.Trade or TickKind.Quote)
        {
            Accept(tick);
        }

        if (tick.Disposition != TickDisposition.Sample)
        {
            _rejected.Enqueue(tick);
            while (_rejected.TryPeek(out var oldest) && (_rejected.Count > MostRejected || oldest.Time < Reach(Underlying.Clock)))
            {
                _lastForgotten = _rejected.Dequeue().Time;
            }
        }
    }

    /// <summary>The window's samples, oldest first, each with its tick. One restored from a journal's snapshot has none.</summary>
    public (Sample Sample, LoggedTick? Source)[] Samples()
    {
        var months = new[] { default, Underlying.Months?.InUse ?? default }.Distinct();
        var ticks = new Stack<LoggedTick>(
            months.SelectMany(month => _accepted.GetValueOrDefault(month) ?? []).OrderBy(tick => tick.Arrival));
        var inWindow = Underlying.Window.ToArray();
        var samples = new (Sample, LoggedTick?)[inWindow.Length];
        for (var at = samples.Length - 1; at >= 0; at--)
        {
            var (sample, source) = (inWindow[at], (LoggedTick?)null);
            while (source is null && ticks.TryPeek(out var newest) && newest.Time >= sample.Time)
            {
                source = Gave(ticks.Pop(), sample) ? newest : null;
            }

            samples[at] = (sample, source);
        }

        return samples;
    }

    /// <summary>The ticks that gave no sample, over the span that the value of a second draws on.</summary>
    public LoggedTick[] Rejected(Timestamp second, out bool areAll)
    {
        var from = Reach(second);
        areAll = _lastForgotten < from;
        return [.. _rejected.Where(tick => tick.Time >= from && tick.Time < second && !WasRolledIn(tick))];

        bool WasRolledIn(LoggedTick tick) => tick.Disposition == TickDisposition.NextMonth && tick.Month == Underlying.Months!.InUse;
    }

    private static bool Gave(LoggedTick logged, Sample sample) => logged.Time == sample.Time && (logged.Tick.Kind == TickKind.Quote
        ? logged.Tick.Bid.Nanos + logged.Tick.Ask.Nanos == sample.Value
        : logged.Tick.TradeId == sample.TradeId && (sample.TradeId != 0 || logged.Tick.Price.Nanos == sample.Value));

    private Timestamp SpanStart(Timestamp time) => time.AddNanos(-Underlying.Rules.Index.Seconds * Timestamp.NanosPerSecond);

    private Timestamp Reach(Timestamp time) =>
        Underlying.Window.Count == 0 ? SpanStart(time) : Timestamp.Min(SpanStart(time), Underlying.Window.OldestTime);

    private void Accept(LoggedTick tick)
    {
        if (!_accepted.TryGetValue(tick.Month, out var ticks))
        {
            _accepted[tick.Month] = ticks = new Queue<LoggedTick>();
        }

        // Busts take ticks out of the last N, and older ones come back in their place.
        var spare = 3 * Underlying.Rules.Index.Samples;
        ticks.Enqueue(tick);
        while (ticks.Count > spare && (ticks.Peek().Time < SpanStart(tick.Time) || ticks.Count > capacity + spare))
        {
            ticks.Dequeue();
        }
    }
}
