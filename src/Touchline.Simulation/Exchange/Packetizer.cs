using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;

namespace Touchline.Simulation.Exchange;

/// <summary>Decides where packets end and heartbeats go. It looks only at the ticks' times, so an input gives the same packets at any speed.</summary>
internal sealed class Packetizer(MdpEncoder encoder, TimeSpan pack, TimeSpan heartbeat)
{
    private readonly long _packNanos = pack.Ticks * TimeSpan.NanosecondsPerTick;
    private readonly long _heartbeatNanos = heartbeat.Ticks * TimeSpan.NanosecondsPerTick;

    public long Ticks { get; private set; }

    public void Accept(in Input input)
    {
        var isTick = input.Kind == InputKind.Tick;
        if (isTick && Ticks++ > 0)
        {
            PassTimeUntil(input.Time);
        }

        encoder.Accept(input);
        if (isTick && _packNanos == 0)
        {
            encoder.Flush();
        }
    }

    private void PassTimeUntil(Timestamp time)
    {
        var last = encoder.Packets.SendingTime;
        if (_packNanos > 0 && time.UnixNanos / _packNanos > last.UnixNanos / _packNanos)
        {
            encoder.Flush();
        }

        for (var beat = last.AddNanos(_heartbeatNanos); beat < time; beat = beat.AddNanos(_heartbeatNanos))
        {
            encoder.Heartbeat(beat);
        }
    }
}
