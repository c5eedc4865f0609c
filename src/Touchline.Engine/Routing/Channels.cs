using System.Runtime.CompilerServices;
using Touchline.Engine.Indexing;
using Touchline.Engine.Storage;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine.Routing;

/// <summary>The engine's time. A clock or a gap belongs to a channel, and applies only to the underlyings that the channel carries.</summary>
internal struct Channels()
{
    private static readonly Timestamp Never = new(-1);

    private Underlying[] _underlyings = [];
    private EngineOptions _options = new();
    private long _leadNanos;
    private Timestamp _latest = Never;

    /// <summary>The latest time that a tick may have.</summary>
    private Timestamp _horizon = Timestamp.MaxValue;

    public NativeList<Channel> All { get; } = new();

    /// <summary>The latest time of any tick or clock; null before the first.</summary>
    public readonly Timestamp? Latest => _latest == Never ? null : _latest;

    private readonly bool Holds => _options.OnDoubt == DoubtPolicy.Hold;

    public void Use(Underlying[] underlyings, EngineOptions options)
    {
        (_underlyings, _options, _leadNanos) = (underlyings, options, options.MaxTickLead.Ticks * TimeSpan.NanosecondsPerTick);
        _horizon = _latest == Never ? Timestamp.MaxValue : HorizonAfter(_latest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool Admits(Timestamp time) => (ulong)time.UnixNanos <= (ulong)_horizon.UnixNanos;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reach(Timestamp time)
    {
        if (time > _latest)
        {
            (_latest, _horizon) = (time, HorizonAfter(time));
        }
    }

    /// <summary>Drops a tick that is not admitted. It was real, so its underlying now lacks it.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly TickDisposition Refuse<TSink>(in Tick tick, ushort channel, Instruments instruments, ref TSink sink)
        where TSink : struct, IEventSink
    {
        if (tick.Time.IsInRange && !_options.Live && IsOverTenDaysAhead(tick.Time))
        {
            throw OverTenDaysAhead(tick.Time);
        }

        if (_options.TracksDoubt && _latest != Never && tick.Instrument != Input.AllInstruments)
        {
            Lose(Input.Gap(_latest, _latest, channel, tick.Instrument) with { QuotesOnly = tick.Kind == TickKind.Quote }, instruments, ref sink);
        }

        return tick.Time.IsInRange ? TickDisposition.FarAhead : TickDisposition.OutOfRange;
    }

    /// <summary>Moves an underlying to the channel that its tick came on, and starts it if that is its first.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Join(Underlying underlying, ushort number, Timestamp time)
    {
        var all = ChannelOf(Input.AllChannels);
        var own = ChannelOf(number);
        if (underlying.Channel == Underlying.NoChannel)
        {
            underlying.Start(Timestamp.Max(time, Timestamp.Max(own.Closed, all.Closed)));
        }

        underlying.Channel = number;
        underlying.Inherit(own.Lost(underlying.TakesQuotes).With(all.Lost(underlying.TakesQuotes)));
    }

    /// <summary>Under hold, an underlying stops before an unconfirmed second that would end a contract, and a later clock carries on from there.</summary>
    public void CloseSeconds<TSink>(in Input clock, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var (time, channel, through) = (clock.Time, clock.Channel, Timestamp.FromUnixSeconds(clock.Time.UnixSeconds));
        if (!time.IsInRange || through < ChannelOf(channel).Closed || (through == ChannelOf(channel).Closed && !Holds))
        {
            return;
        }

        if (IsOverTenDaysAhead(time) && (_options.Live || channel != Input.AllChannels))
        {
            ResumeAt(_options.Live ? through : throw OverTenDaysAhead(time), ref sink);
        }

        Reach(time);
        var second = Timestamp.FromUnixSeconds(ChannelOf(channel).Closed.AddNanos(Timestamp.NanosPerSecond).UnixSeconds);
        var confirmed = Holds ? through.AddNanos(-clock.UnconfirmedSeconds * Timestamp.NanosPerSecond) : through;
        ChannelOf(channel).Closed = through;

        // A second at a time, so that the events of several underlyings come in order of time.
        while (second < through)
        {
            second = Timestamp.Min(CloseSecond(second, confirmed, channel, ref sink), through);
        }

        CloseSecond(through, confirmed, channel, ref sink);
    }

    /// <summary>Closes as doubtful the seconds that wait to be confirmed, so that rules from after their time do not decide them.</summary>
    public readonly void StopWaiting<TSink>(ref TSink sink)
        where TSink : struct, IEventSink
    {
        foreach (var underlying in _underlyings)
        {
            if (Holds && underlying.Channel != Underlying.NoChannel && ChannelOf((ushort)underlying.Channel).Closed is var closed
                && underlying.NextSecond <= closed)
            {
                underlying.Lose(new Gap(underlying.Clock, closed), month: default, ref sink);
                underlying.AdvanceTo(closed, ref sink);
            }
        }
    }

    public readonly void Lose<TSink>(in Input input, Instruments instruments, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var gap = new Gap(input.Time, input.Until);
        if (input.GapInstrument != Input.AllInstruments)
        {
            if (instruments[input.GapInstrument] is { Kind: InstrumentKind.Outright } route
                && _underlyings[route.Underlying] is var named && (named.TakesQuotes || !input.QuotesOnly)
                && (input.GapTradeId == 0 || named.HoldsTrade(input.GapTradeId)))
            {
                named.Lose(gap, route.Month, ref sink);
            }

            return;
        }

        ChannelOf(input.Channel).Lose(gap, input.QuotesOnly);
        foreach (var underlying in _underlyings)
        {
            if (IsOn(underlying, input.Channel) && (underlying.TakesQuotes || !input.QuotesOnly))
            {
                underlying.Lose(gap, month: default, ref sink);
            }
        }
    }

    public readonly void Save(BinaryWriter writer)
    {
        writer.Write(_latest);
        writer.Write(_horizon);
    }

    public void Load(SnapshotReader reader) => (_latest, _horizon) = (reader.ReadTime(), reader.ReadTime());

    private static bool IsOn(Underlying underlying, ushort channel) =>
        channel == Input.AllChannels ? underlying.Channel != Underlying.NoChannel : underlying.Channel == channel;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Timestamp HorizonAfter(Timestamp time) => Timestamp.Min(time.AddNanos(_leadNanos), Timestamp.MaxValue);

    private readonly bool IsOverTenDaysAhead(Timestamp time) => _latest != Never && time - _latest > Timestamp.MaxLeapNanos;

    private readonly InputException OverTenDaysAhead(Timestamp time) =>
        new(time.ToString(), $"this time is more than ten days after the last, {_latest}", "Correct it, or replay the two periods apart.");

    /// <summary>Returns the next second that any underlying of the channel has to close, leaving out those that wait.</summary>
    private readonly Timestamp CloseSecond<TSink>(Timestamp second, Timestamp confirmed, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var next = Timestamp.MaxValue;
        foreach (var underlying in _underlyings)
        {
            if (IsOn(underlying, channel) && underlying.TryAdvanceTo(second, confirmed, ref sink))
            {
                next = Timestamp.Min(next, underlying.NextSecond);
            }
        }

        return next;
    }

    /// <summary>A live process that has been away for over ten days does not fill them with stale values.</summary>
    private readonly void ResumeAt<TSink>(Timestamp time, ref TSink sink)
        where TSink : struct, IEventSink
    {
        foreach (var underlying in _underlyings)
        {
            if (underlying.Channel != Underlying.NoChannel)
            {
                var skipped = new Gap(underlying.Clock, time);
                underlying.Start(time);
                if (_options.TracksDoubt)
                {
                    underlying.Lose(skipped, month: default, ref sink);
                }
            }
        }
    }

    private readonly ref Channel ChannelOf(ushort number)
    {
        foreach (ref var channel in All.Items)
        {
            if (channel.Number == number)
            {
                return ref channel;
            }
        }

        All.Add(new Channel(number) { Closed = Never });
        return ref All.Items[^1];
    }
}
