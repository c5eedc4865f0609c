using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>Decodes one channel's well-formed packets, which it is given in order, and is told where any are missing.</summary>
internal sealed class PacketDecoder
{
    private readonly Counters<FeedCounter> _counters;
    private readonly ChannelInstruments _instruments;
    private readonly BookRecovery _recovery;
    private BookDecoder _books;
    private TradeDecoder _trades;
    private Timestamp _resumedAt;

    public PacketDecoder(ushort channel, FeedSettings settings, InstrumentTable table, Counters<FeedCounter> counters)
    {
        _counters = counters;
        _instruments = new ChannelInstruments(channel, table);
        _recovery = new BookRecovery(_instruments, counters);
        _books = new BookDecoder(_instruments, _recovery, counters);
        _trades = new TradeDecoder(_instruments, settings.CountFills, counters);
    }

    /// <summary>The time of the latest book update or trade.</summary>
    public Timestamp EventTime => _books.EventTime;

    /// <summary>The last second that the system clock has closed. A tick from before it has missed the value that it belonged in.</summary>
    public Timestamp ClosedUntil { get; set; }

    /// <summary>What the last packet's last message was.</summary>
    public MessageKind LastMessage { get; private set; }

    /// <summary>Whether ticks are waiting for the rest of their exchange event.</summary>
    public bool IsMidEvent => _books.HasChanges || _trades.HasOpenTrades;

    /// <summary>Decodes an incremental packet.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Decode<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        foreach (var message in packet)
        {
            if (message.Template.Kind == MessageKind.Book)
            {
                DecodeBook(message, packet.Sequence, ref sink);
            }
            else
            {
                DecodeOther(message, packet, ref sink);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void DecodeBook<TSink>(Message message, uint packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        LastMessage = MessageKind.Book;
        Enter(message.TransactTime, ref sink);
        _books.Apply(message, packet, ref sink);
        if (IsMidEvent && message.EndsEvent)
        {
            EndEvent(ref sink);
        }
    }

    /// <summary>Decodes a packet of the snapshot feed, when the incremental packets before <paramref name="next"/> have been.</summary>
    public void DecodeSnapshots<TSink>(Packet packet, uint next, ref TSink sink)
        where TSink : struct, IInputSink
    {
        _recovery.StartPacket(packet.Sequence);
        foreach (var message in packet)
        {
            if (message.Template.Kind == MessageKind.Snapshot)
            {
                _recovery.Rebuild(message, packet.SendingTime, next, ref sink);
            }
        }
    }

    /// <summary>Decodes a packet of the definitions feed.</summary>
    public void DecodeDefinitions<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        foreach (var message in packet)
        {
            if (message.Template.Kind == MessageKind.Definition)
            {
                Define(message, ref sink);
            }
        }
    }

    /// <summary>The packets up to <paramref name="lastLost"/>, sent by <paramref name="until"/>, will not come.</summary>
    public void Lose<TSink>(uint lastLost, Timestamp until, ref TSink sink)
        where TSink : struct, IInputSink
    {
        _trades.EndEvent(ref sink);
        _books.AbandonEvent();
        _instruments.ForgetBooks(until);
        _recovery.Begin(lastLost);
    }

    /// <summary>Carries on from an earlier process, whose last packet was sent at this time, with no knowledge of the books.</summary>
    public void Resume(Timestamp time) => (_resumedAt, _instruments.AreBooksWhole) = (time, false);

    /// <summary>A new sequence starts with empty books.</summary>
    public void Restart<TSink>(Timestamp time, ref TSink sink)
        where TSink : struct, IInputSink
    {
        EmptyBooks(ref sink);
        _instruments.Table.Prune(_instruments.Channel, time);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter<TSink>(Timestamp time, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (IsMidEvent || time.UnixNanos < ClosedUntil.UnixNanos)
        {
            EnterSlowly(time, ref sink);
        }

        _books.EventTime = time;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void EnterSlowly<TSink>(Timestamp time, ref TSink sink)
        where TSink : struct, IInputSink
    {
        // A new time shows that the event before has ended, even if no message said so.
        if (time != EventTime || _books.IsFull)
        {
            EndEvent(ref sink);
        }

        // The engine counts late ticks at its clock, in values where they do not belong.
        if (time < ClosedUntil)
        {
            sink.Accept(Input.Gap(time, ClosedUntil, _instruments.Channel));
            ClosedUntil = default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndEvent<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_trades.HasOpenTrades)
        {
            _trades.EndEvent(ref sink);
        }

        _books.EndEvent(ref sink);
    }

    private void Define<TSink>(Message message, ref TSink sink)
        where TSink : struct, IInputSink => _instruments.Define(new DefinitionMessage(message), Timestamp.Max(EventTime, _resumedAt), ref sink);

    private void EmptyBooks<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        EndEvent(ref sink);
        _instruments.ClearBooks();
        _recovery.History.Stop();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void DecodeOther<TSink>(Message message, Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        switch (LastMessage = message.Template.Kind)
        {
            case MessageKind.Trades:
                Enter(message.TransactTime, ref sink);
                _trades.Decode(message, ref sink);
                break;
            case MessageKind.Definition:
                Define(message, ref sink);
                break;
            case MessageKind.Reset:
                EmptyBooks(ref sink);
                _counters[FeedCounter.Resets]++;
                sink.Accept(Input.HealthChange(packet.SendingTime, _instruments.Channel, FeedHealth.Reset, packet.Sequence));
                break;
            case MessageKind.Heartbeat:
                EndEvent(ref sink);
                break;
            case MessageKind.Unknown:
                _counters[FeedCounter.UnknownMessages]++;
                break;
        }

        if (IsMidEvent && message.EndsEvent)
        {
            EndEvent(ref sink);
        }
    }
}
