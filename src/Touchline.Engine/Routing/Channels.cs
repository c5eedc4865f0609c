using System.Runtime.CompilerServices;
using Touchline.Engine.Indexing;
using Touchline.Engine.Storage;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine.Routing;

/// <summary>The engine's time. A clock or a gap belongs to a channel, and applies only to the underlyings that the channel carries.</summary>
internal struct Channels(Underlying[] underlyings, bool isLive)
{
    private static readonly Timestamp Never = new(-1);

    private Timestamp _latest = Never;

    /// <summary>The latest time that a tick may have.</summary>
    private Timestamp _horizon = Timestamp.MaxValue;

    public NativeList<Channel> All { get; } = new();

    /// <summary>The latest time of any tick or clock; null before the first.</summary>
    public readonly Timestamp? Latest => _latest == Never ? null : _latest;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool Admits(Timestamp time) => (ulong)time.UnixNanos <= (ulong)_horizon.UnixNanos;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reach(Timestamp time)
    {
        if (time > _latest)
        {
            (_latest, _horizon) = (time, Timestamp.Min(time.AddNanos(Timestamp.MaxLeapNanos), Timestamp.MaxValue));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly TickDisposition RefuseTime(Timestamp time) => !time.IsInRange ? TickDisposition.OutOfRange
        : isLive ? TickDisposition.FarAhead
        : throw new InputException(
            time.ToString(),
            $"this time is more than ten days after the last, {_latest}",
            "Correct it, or replay the two periods apart.");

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

    public void CloseSeconds<TSink>(Timestamp time, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var through = Timestamp.FromUnixSeconds(time.UnixSeconds);
        if (!time.IsInRange || through <= ChannelOf(channel).Closed)
        {
            return;
        }

        if (time > _horizon && (isLive || channel != Input.AllChannels))
        {
            RefuseTime(time);
            ResumeAt(through);
        }

        Reach(time);
        var second = Timestamp.FromUnixSeconds(ChannelOf(channel).Closed.AddNanos(Timestamp.NanosPerSecond).UnixSeconds);
        ChannelOf(channel).Closed = through;

        // A second at a time, so that the events of several underlyings come in order of time.
        while (second < through)
        {
            second = Timestamp.Min(CloseSecond(second, channel, ref sink), through);
        }

        CloseSecond(through, channel, ref sink);
    }

    public readonly void Lose(in Input input, Instruments instruments)
    {
        var gap = new Gap(input.Time, input.Until);
        if (input.GapInstrument != Input.AllInstruments)
        {
            if (instruments[input.GapInstrument] is { Kind: InstrumentKind.Outright } route
                && underlyings[route.Underlying] is var named && (named.TakesQuotes || !input.QuotesOnly))
            {
                named.Lose(gap, route.Month);
            }

            return;
        }

        ChannelOf(input.Channel).Lose(gap, input.QuotesOnly);
        foreach (var underlying in underlyings)
        {
            if (IsOn(underlying, input.Channel) && (underlying.TakesQuotes || !input.QuotesOnly))
            {
                underlying.Lose(gap, month: default);
            }
        }
    }

    public readonly void Save(BinaryWriter writer)
    {
        writer.WriteValue(_latest);
        writer.WriteValue(_horizon);
    }

    public void Load(BinaryReader reader) => (_latest, _horizon) = (reader.ReadValue<Timestamp>(), reader.ReadValue<Timestamp>());

    private static bool IsOn(Underlying underlying, ushort channel) =>
        channel == Input.AllChannels ? underlying.Channel != Underlying.NoChannel : underlying.Channel == channel;

    /// <summary>Returns the next second that any underlying of the channel has to close.</summary>
    private readonly Timestamp CloseSecond<TSink>(Timestamp second, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var next = Timestamp.MaxValue;
        foreach (var underlying in underlyings)
        {
            if (IsOn(underlying, channel))
            {
                underlying.AdvanceTo(second, ref sink);
                next = Timestamp.Min(next, underlying.NextSecond);
            }
        }

        return next;
    }

    /// <summary>A live process that has been away for over ten days does not fill them with stale values.</summary>
    private readonly void ResumeAt(Timestamp time)
    {
        foreach (var underlying in underlyings)
        {
            if (underlying.Channel != Underlying.NoChannel)
            {
                underlying.Start(time);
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
