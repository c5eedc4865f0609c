using System.Runtime.CompilerServices;
using Touchline.Engine.Catalog;
using Touchline.Engine.Storage;
using Touchline.Engine.Windows;
using Touchline.Market;

namespace Touchline.Engine.Indexing;

/// <summary>A span in which ticks may have been lost.</summary>
internal readonly record struct Gap(Timestamp From, Timestamp Until)
{
    public static Gap None => new(new Timestamp(long.MaxValue), new Timestamp(long.MinValue));

    public Gap With(Gap other) => new(Timestamp.Min(From, other.From), Timestamp.Max(Until, other.Until));
}

/// <summary>The samples of one delivery month, or of an underlying that has none, and the data that they may lack.</summary>
internal struct IndexWindow(IndexMethod method, int capacity)
{
    private const long StaleAfterNanos = 60 * Timestamp.NanosPerSecond;

    private readonly long _spanNanos = method.Seconds * Timestamp.NanosPerSecond;
    private readonly long _sampleStep = method.Step.Nanos * method.SampleScale;
    private Gap _gap = Gap.None;

    public SampleWindow Window { get; } = new(method.Samples, method.CutPercent, Math.Max(capacity, method.Samples));

    /// <summary>What values are rounded to, in billionths.</summary>
    public long Step { get; } = method.Step.Nanos;

    /// <summary>The samples since the last trade day ended.</summary>
    public long SamplesToday { get; set; }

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
        Window.Add(sample, StartAt(sample.Time));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AdvanceTo(Timestamp time) => Window.Advance(StartAt(time));

    /// <summary>The flags of the value at a time that the window has been advanced to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly IndexWarnings FlagsAt(Timestamp time) =>
        (time - Window.NewestTime > StaleAfterNanos ? IndexWarnings.Stale : IndexWarnings.None)
        | (Window.HasOverflowed ? IndexWarnings.Overflow : IndexWarnings.None)
        | (_gap.From <= time && GapMatters(time) ? IndexWarnings.Gap : IndexWarnings.None);

    /// <summary>Without new samples, the value, its basis and its flags at a time stay the same until the time returned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Timestamp SteadyUntil(Timestamp time)
    {
        var staleAfter = Window.NewestTime.AddNanos(StaleAfterNanos);
        return Window.HasOverflowed || GapMatters(time) ? time : Timestamp.Min(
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
        SamplesToday = 0;
    }

    public readonly void Save(BinaryWriter writer)
    {
        writer.WriteValue(_gap);
        writer.Write(SamplesToday);
        Window.Save(writer);
    }

    public void Load(BinaryReader reader)
    {
        (_gap, SamplesToday) = (reader.ReadValue<Gap>(), reader.ReadInt64());
        Window.Load(reader);
    }

    /// <summary>A lost sample belongs if it is within the span, or among the last N when the window falls back on those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool GapMatters(Timestamp time) => !Window.IsReady || _gap.Until >= Timestamp.Min(StartAt(time), Window.OldestTime);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Timestamp StartAt(Timestamp time) => _spanNanos == 0 ? Timestamp.MaxValue : time.AddNanos(-_spanNanos);
}
