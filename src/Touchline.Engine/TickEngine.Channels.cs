using System.Runtime.CompilerServices;
using Touchline.Engine.Indexing;
using Touchline.Engine.Routing;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine;

// Clocks and gaps belong to channels, and reach only the underlyings heard on them.
internal sealed partial class TickEngine
{
    private static readonly Timestamp Never = new(-1);

    private readonly NativeList<Channel> _channels = new();
    private Timestamp _latest = Never;

    /// <summary>The latest time that a tick may have.</summary>
    private Timestamp _horizon = Timestamp.MaxValue;

    /// <summary>The latest time of any tick or clock; null before the first.</summary>
    public Timestamp? Latest => _latest == Never ? null : _latest;

    private static bool Hears(Underlying underlying, ushort channel) =>
        channel == Input.AllChannels ? underlying.Channel != Underlying.NoChannel : underlying.Channel == channel;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reach(Timestamp time)
    {
        if (time > _latest)
        {
            (_latest, _horizon) = (time, Timestamp.Min(time.AddNanos(Timestamp.MaxLeapNanos), Timestamp.MaxValue));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Fate RefuseTime(Timestamp time) => !time.IsInRange ? Fate.OutOfRange
        : _isLive ? Fate.FarAhead
        : throw new InputException(
            time.ToString(),
            $"this time is more than ten days after the last, {_latest}",
            "Correct it, or replay the two periods apart.");

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Join(Underlying underlying, ushort number, Timestamp time)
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

    private void CloseSeconds<TSink>(Timestamp time, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var through = Timestamp.FromUnixSeconds(time.UnixSeconds);
        if (!time.IsInRange || through <= ChannelOf(channel).Closed)
        {
            return;
        }

        if (time > _horizon && (_isLive || channel != Input.AllChannels))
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

    /// <summary>Returns the next second that any underlying of the channel has to close.</summary>
    private Timestamp CloseSecond<TSink>(Timestamp second, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var next = Timestamp.MaxValue;
        foreach (var underlying in _underlyings)
        {
            if (Hears(underlying, channel))
            {
                underlying.AdvanceTo(second, ref sink);
                next = Timestamp.Min(next, underlying.NextSecond);
            }
        }

        return next;
    }

    /// <summary>A live process that has been away for over ten days does not fill them with stale values.</summary>
    private void ResumeAt(Timestamp time)
    {
        foreach (var underlying in _underlyings)
        {
            if (underlying.Channel != Underlying.NoChannel)
            {
                underlying.Start(time);
            }
        }
    }

    private void Lose(in Input input)
    {
        var gap = new Gap(input.Time, input.Until);
        if (input.GapInstrument != Input.AllInstruments)
        {
            if (_instruments[input.GapInstrument] is { Kind: InstrumentKind.Outright } route
                && _underlyings[route.Underlying] is var named && (named.TakesQuotes || !input.QuotesOnly))
            {
                named.Lose(gap, route.Month);
            }

            return;
        }

        ChannelOf(input.Channel).Lose(gap, input.QuotesOnly);
        foreach (var underlying in _underlyings)
        {
            if (Hears(underlying, input.Channel) && (underlying.TakesQuotes || !input.QuotesOnly))
            {
                underlying.Lose(gap, month: default);
            }
        }
    }

    private ref Channel ChannelOf(ushort number)
    {
        foreach (ref var channel in _channels.Items)
        {
            if (channel.Number == number)
            {
                return ref channel;
            }
        }

        _channels.Add(new Channel(number) { Closed = Never });
        return ref _channels.Items[^1];
    }
}
