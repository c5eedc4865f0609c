using Touchline.Client;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Mold;

/// <summary>Sends events as MoldUDP64. A message's number is its event's <c>seq</c>, so indicative values are left out.</summary>
internal sealed class MoldPublisher(UdpSender sender, Symbol session, long nextSeq) : IEventOutput
{
    private const long HeartbeatNanos = Timestamp.NanosPerSecond;

    /// <summary>Only a later packet shows that the last was lost, so the first heartbeats after an event come without delay.</summary>
    private const int PromptHeartbeats = 2;

    private readonly MoldPacket _packet = new(session);
    private long _nextSeq = nextSeq;
    private int _promptHeartbeats;
    private Timestamp _heartbeatAt;
    private volatile bool _hasFailed, _isSilent;

    /// <summary>Whether any packet could not be sent.</summary>
    public bool HasFailed => _hasFailed;

    /// <summary>While this is set, it keeps count of the events and sends nothing.</summary>
    public bool IsSilent { get => _isSilent; set => _isSilent = value; }

    public void Accept(in EngineEvent engineEvent)
    {
        if (engineEvent.Type == EventType.Indicative)
        {
            return;
        }

        if (_packet.Count == MoldPacket.MaxEvents || engineEvent.Seq != _nextSeq)
        {
            Flush();
        }

        _packet.Add(engineEvent);
        _nextSeq = engineEvent.Seq + 1;
    }

    public void Flush()
    {
        if (_packet.Count > 0)
        {
            Send(_packet.Take());
            _promptHeartbeats = PromptHeartbeats;
        }
    }

    public void Rehearse(in EngineEvent engineEvent)
    {
        _packet.Add(engineEvent);
        _ = _packet.Take();
    }

    public void Poll(Timestamp now)
    {
        if (_promptHeartbeats > 0 || Math.Abs(now - _heartbeatAt) >= HeartbeatNanos)
        {
            Signal(MoldHeader.Heartbeat);
            (_promptHeartbeats, _heartbeatAt) = (Math.Max(0, _promptHeartbeats - 1), now);
        }
    }

    /// <summary>Sends a heartbeat or the end of the session.</summary>
    public void Signal(ushort count)
    {
        Flush();
        Send(_packet.Signal(_nextSeq, count));
    }

    /// <summary>A link that is down must not stop the engine: subscribers ask again for what they miss.</summary>
    private void Send(ReadOnlySpan<byte> packet)
    {
        if (!_isSilent && !sender.TrySend(packet))
        {
            _hasFailed = true;
        }
    }
}
