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
    private readonly Symbol _firstSession = session;
    private long _nextSeq = nextSeq;
    private int _promptHeartbeats;
    private Timestamp _heartbeatAt;
    private volatile bool _hasFailed, _isSilent;
    private volatile Term? _term;
    private Term? _announced;

    /// <summary>The session now being sent. Any thread may read it.</summary>
    public Symbol Session => _term?.Session ?? _firstSession;

    /// <summary>Whether any packet could not be sent.</summary>
    public bool HasFailed => _hasFailed;

    /// <summary>While this is set, it keeps count of the events and sends nothing.</summary>
    public bool IsSilent { get => _isSilent; set => _isSilent = value; }

    /// <summary>Ends <see cref="IsSilent"/>, from any thread, as the leader of a cluster's term whose own events start at a <c>seq</c>.</summary>
    public void StartTerm(ulong journalId, long term, long firstSeq)
    {
        var end = new byte[MoldHeader.Size];
        new MoldHeader(MoldHeader.SessionOf(journalId, term - 1), firstSeq, MoldHeader.EndOfSession).Write(end);
        _term = new Term(MoldHeader.SessionOf(journalId, term), end);
        _isSilent = false;
    }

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
            var sends = Prepare();
            Send(_packet.Take(), sends);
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

        // The end of the last term is repeated with each heartbeat, for a subscriber that missed it.
        _announced = null;
        var sends = Prepare();
        Send(_packet.Signal(_nextSeq, count), sends);
    }

    /// <summary>Returns whether the next packet is to be sent. Before a term's first, it tells subscribers where the last term ended.</summary>
    private bool Prepare()
    {
        var sends = !_isSilent;
        if (_term is { } term && !ReferenceEquals(term, _announced))
        {
            (_packet.Session, _announced) = (term.Session, term);
            Send(term.EndOfLast, sends: true);
        }

        return sends;
    }

    /// <summary>A link that is down must not stop the engine: subscribers ask again for what they miss.</summary>
    private void Send(ReadOnlySpan<byte> packet, bool sends)
    {
        if (sends && !sender.TrySend(packet))
        {
            _hasFailed = true;
        }
    }

    private sealed record Term(Symbol Session, byte[] EndOfLast);
}
