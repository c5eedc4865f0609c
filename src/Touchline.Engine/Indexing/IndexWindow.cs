using System.Runtime.CompilerServices;
using Touchline.Engine.Catalog;
using Touchline.Engine.Contracts;
using Touchline.Engine.Storage;
using Touchline.Engine.Windows;
using Touchline.Market;

namespace Touchline.Engine.Indexing;

/// <summary>The samples of one delivery month, or of an underlying that has none, and the data that they may lack.</summary>
internal struct IndexWindow(UnderlyingRules rules, int capacity, BlockReserve reserve)
{
    private const long StaleAfterNanos = 60 * Timestamp.NanosPerSecond;

    private readonly long _spanNanos = rules.Index.Seconds * Timestamp.NanosPerSecond;
    private readonly long _sampleStep = rules.Index.Step.Nanos * rules.Index.SampleScale;
    private Gap _gap = Gap.None;
    private JumpGuard _jumps = new(rules.Doubt.Jump, rules.Index);

    public SampleWindow Window { get; private set; } = new(rules.Index.Samples, rules.Index.CutPercent, Math.Max(capacity, rules.Index.Samples), reserve);

    /// <summary>What values are rounded to, in billionths.</summary>
    public long Step { get; } = rules.Index.Step.Nanos;

    /// <summary>The samples since the last trade day ended.</summary>
    public long SamplesToday { get; set; }

    /// <summary>What decides whether two windows can share their samples.</summary>
    private readonly (IndexMethod Method, int Capacity) Shape => (rules.Index, capacity);

    /// <summary>The trimmed mean. The window must be ready.</summary>
    public readonly Price Value
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Window.Mean(_sampleStep) * Step);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Sample sample)
    {
        SamplesToday++;
        _jumps.Note(sample.Value, sample.Time);
        Window.Add(sample, StartAt(sample.Time));
    }

    /// <summary>Gives a trade a new price, and says whether it was in the window.</summary>
    public bool Correct(long tradeId, Price price, Timestamp clock)
    {
        var isFound = Window.Replace(tradeId, price.Nanos);
        if (isFound)
        {
            _jumps.Note(price.Nanos, clock);
        }

        return isFound;
    }

    /// <summary>The value to publish for a second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Price Close(Timestamp second)
    {
        AdvanceTo(second);
        var value = Value;
        _jumps.Review(Window, second, value);
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AdvanceTo(Timestamp time) => Window.Advance(StartAt(time));

    /// <summary>The flags of the value at a time that the window has been advanced to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly IndexWarnings FlagsAt(Timestamp time) =>
        (time - Window.NewestTime > StaleAfterNanos ? IndexWarnings.Stale : IndexWarnings.None)
        | (Window.HasOverflowed ? IndexWarnings.Overflow : IndexWarnings.None)
        | (_gap.From <= time && GapMatters(time) ? IndexWarnings.Gap : IndexWarnings.None)
        | (_jumps.Flags(Window) ? IndexWarnings.Jump : IndexWarnings.None);

    /// <summary>Where the true index could be, given a value with these flags.</summary>
    public readonly PriceBand PossibleValues(Price value, IndexWarnings flags)
    {
        var (limits, lacksData) = (rules.Doubt, (flags & IndexWarnings.Gap) != 0);
        var isTolerated = limits.GapSeconds > 0 && _gap.From >= _gap.Until.AddNanos(-limits.GapSeconds * Timestamp.NanosPerSecond);
        if ((flags & IndexWarnings.Overflow) != 0 || (lacksData && !isTolerated))
        {
            return PriceBand.Everything;
        }

        var margin = lacksData ? limits.GapDistance.Nanos : 0;
        var possible = (flags & IndexWarnings.Jump) != 0 ? _jumps.PossibleValues(Window, Step) : new PriceBand(value.Nanos, value.Nanos);
        possible.Widen(value.Nanos - margin, value.Nanos + margin);
        return possible;
    }

    /// <summary>Without new samples, the value, its basis and its flags at a time stay the same until the time returned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Timestamp SteadyUntil(Timestamp time)
    {
        var staleAfter = Window.NewestTime.AddNanos(StaleAfterNanos);
        return Window.HasOverflowed || GapMatters(time) || _jumps.Flags(Window) ? time : Timestamp.Min(
            Window.IsWithinSpan ? Window.OldestTime.AddNanos(_spanNanos) : Timestamp.MaxValue, time > staleAfter ? Timestamp.MaxValue : staleAfter);
    }

    /// <summary>Notes lost data. A lost tick from before the clock would have counted at the clock.</summary>
    public void Lose(Gap gap, Timestamp clock)
    {
        gap = gap with { Until = Timestamp.Max(gap.Until, clock) };
        _gap = GapMatters(clock) ? _gap.With(gap) : gap;
    }

    /// <summary>Takes over a gap from before its underlying was first heard on the channel.</summary>
    public void Inherit(Gap gap) => _gap = _gap.With(gap);

    /// <summary>Empties the window for another month. A gap in the channel still applies.</summary>
    public void Clear()
    {
        Window.Clear();
        _jumps.Reset();
        SamplesToday = 0;
    }

    /// <summary>Carries on from a window of earlier rules, with its samples if they are of the same kind.</summary>
    public void TakeOver(in IndexWindow earlier)
    {
        Inherit(earlier._gap);
        var (method, earlierCapacity) = earlier.Shape;
        if (method.Sample != rules.Index.Sample)
        {
            return;
        }

        if ((method.Samples, method.CutPercent, earlierCapacity) == (rules.Index.Samples, rules.Index.CutPercent, capacity))
        {
            Window = earlier.Window;
        }
        else
        {
            Window.CopyFrom(earlier.Window);
        }

        SamplesToday = earlier.SamplesToday;
        _jumps.TakeOver(earlier._jumps);
    }

    /// <summary>Takes only the gap of a window whose samples are of no more use.</summary>
    public void Inherit(in IndexWindow earlier) => Inherit(earlier._gap);

    public readonly void Save(BinaryWriter writer)
    {
        _gap.Write(writer);
        writer.Write(SamplesToday);
        Window.Save(writer);
        _jumps.Save(writer);
    }

    public void Load(SnapshotReader reader)
    {
        (_gap, SamplesToday) = (Gap.Read(reader), reader.ReadInt64());
        Window.Load(reader);
        if (reader.Version > 1)
        {
            _jumps.Load(reader);
        }
    }

    /// <summary>A lost sample belongs if it is within the span, or among the last N when the window falls back on those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool GapMatters(Timestamp time) => !Window.IsReady || _gap.Until >= Timestamp.Min(StartAt(time), Window.OldestTime);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Timestamp StartAt(Timestamp time) => _spanNanos == 0 ? Timestamp.MaxValue : time.AddNanos(-_spanNanos);
}
