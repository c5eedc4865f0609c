using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>Decodes one channel's well-formed packets, which it is given in order, and is told where any are missing.</summary>
internal sealed class PacketDecoder
{
    /// <summary>An event starts before its packet is sent. A TransactTime later than the SendingTime by more than this is false.</summary>
    public const long ClockErrorNanos = Timestamp.NanosPerSecond;

    private readonly Counters<FeedCounter> _counters;
    private readonly ChannelInstruments _instruments;
    private readonly BookRecovery _recovery;
    private BookDecoder _books;
    private TradeDecoder _trades;
    private Timestamp _resumedAt, _lastHeartbeat;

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

    /// <summary>The time of the latest event or heartbeat. No later packet holds an earlier tick.</summary>
    public Timestamp HeardUntil => Timestamp.Max(EventTime, _lastHeartbeat);

    /// <summary>Whether every book is known, so that the snapshot feed has nothing to add.</summary>
    public bool AreBooksWhole => _instruments.AreBooksWhole;

    /// <summary>The last second that the system clock has closed. A tick from before it has missed the value that it belonged in.</summary>
    public Timestamp ClosedUntil { get; set; }

    /// <summary>What the last packet's last message was.</summary>
    public MessageKind LastMessage { get; private set; }

    /// <summary>Whether ticks are waiting for the rest of their exchange event.</summary>
    public bool IsMidEvent
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _books.HasChanges || _trades.HasOpenTrades;
    }

    /// <summary>Decodes an incremental packet.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Decode<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        foreach (var message in packet)
        {
            if (message.Template.Kind == MessageKind.Book)
            {
                DecodeBook(message, packet, ref sink);
            }
            else
            {
                DecodeOther(message, packet, ref sink);
            }
        }
    }

    /// <summary>Whether a packet is of the commonest kind: one well-formed book update that starts an event, in a second that is still open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsPlainBookUpdate(Packet packet) =>
        LoneBookUpdate.Is(packet) && !IsMidEvent && packet.FirstMessage.TransactTime >= ClosedUntil;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void DecodePlainBookUpdate<TSink>(Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        (LastMessage, _books.EventTime) = (MessageKind.Book, packet.FirstMessage.TransactTime);
        if (_books.ApplyUsual(packet.FirstMessage) is > 0 and var bytesLeft)
        {
            _books.ApplyRest(packet.FirstMessage, bytesLeft, packet.Sequence, ref sink);
        }

        if (_books.HasChanges && (packet.FirstMessage.MatchEvent & Message.EndOfEvent) != 0)
        {
            _books.EndEvent(ref sink);
        }
    }

    /// <summary>Decodes a packet of the snapshot feed, when the incremental packets before <paramref name="next"/> have been.</summary>
    public void DecodeSnapshots<TSink>(Packet packet, bool isSideB, uint next, ref TSink sink)
        where TSink : struct, IInputSink => _recovery.Decode(packet, isSideB, next, ref sink);

    /// <summary>Decodes a packet of the definitions feed, when the incremental packets before <paramref name="next"/> have been.</summary>
    public void DecodeDefinitions<TSink>(Packet packet, uint next, ref TSink sink)
        where TSink : struct, IInputSink
    {
        foreach (var message in packet)
        {
            if (message.Template.Kind == MessageKind.Definition)
            {
                Define(message, next - 1, ref sink);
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

    /// <summary>Carries on after a packet that another process decoded, with no knowledge of the books.</summary>
    public void Resume(uint lastPacket, Timestamp sent)
    {
        (_resumedAt, _lastHeartbeat, _books.EventTime) = (sent, default, default);
        _trades.AbandonEvent();
        _books.AbandonEvent();
        _instruments.ForgetBooks(lostUntil: default);
        _recovery.Begin(lastPacket);
    }

    /// <summary>Starts the recovery of the unknown books anew, from the snapshots after this packet.</summary>
    public void BeginRecovery(uint lastPacket) => _recovery.Begin(lastPacket);

    /// <summary>A new sequence starts with empty books.</summary>
    public void Restart<TSink>(Timestamp time, bool wasComplete, ref TSink sink)
        where TSink : struct, IInputSink
    {
        EmptyBooks(ref sink);
        _instruments.HasMissedTicks |= !wasComplete;
        _instruments.Table.Prune(_instruments.Channel, time);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DecodeBook<TSink>(Message message, Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        LastMessage = MessageKind.Book;
        if (IsFalseOrResent(message, packet))
        {
            DecodeFalseOrResent(message, packet, ref sink);
            return;
        }

        Enter(message.TransactTime, ref sink);
        if (_books.ApplyUsual(message) is > 0 and var bytesLeft)
        {
            _books.ApplyRest(message, bytesLeft, packet.Sequence, ref sink);
        }

        if (IsMidEvent && message.EndsEvent)
        {
            EndEvent(ref sink);
        }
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

        // The engine counts a late tick at its clock, in values where it does not belong. None belongs before the last event.
        if (time < ClosedUntil)
        {
            sink.Accept(Input.Gap(Timestamp.Max(time, Timestamp.Min(EventTime, ClosedUntil)), ClosedUntil, _instruments.Channel));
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsFalseOrResent(Message message, Packet packet) => message.TransactTime - packet.SendingTime > ClockErrorNanos || message.IsResent;

    /// <summary>Neither kind of message moves time, and a book update of either kind changes the book but gives no quote.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void DecodeFalseOrResent<TSink>(Message message, Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var (sent, isBook) = (packet.SendingTime, message.Template.Kind == MessageKind.Book);
        var isFalse = message.TransactTime - sent > ClockErrorNanos;
        _counters[isFalse ? FeedCounter.FutureTicks : FeedCounter.ResentEntries] += message.FirstGroup.Count;
        if (isBook || isFalse)
        {
            EndEvent(ref sink);
        }

        if (isFalse)
        {
            var from = Timestamp.Max(EventTime, sent.AddNanos(-ClockErrorNanos));
            sink.Accept(Input.Gap(from, Timestamp.Max(from, sent), _instruments.Channel) with { QuotesOnly = isBook });
            _instruments.HasMissedTicks = true;
        }

        if (isBook)
        {
            _books.ApplyWithoutQuotes(message, packet.Sequence, ref sink);
        }
        else if (!isFalse)
        {
            _trades.Decode(message, ref sink);
        }
    }

    private void Define<TSink>(Message message, uint lastPacket, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_instruments.Define(new DefinitionMessage(message), Timestamp.Max(EventTime, _resumedAt), ref sink))
        {
            _recovery.Begin(lastPacket);
        }
    }

    private void EmptyBooks<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        EndEvent(ref sink);
        _instruments.ClearBooks();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void DecodeOther<TSink>(Message message, Packet packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        switch (LastMessage = message.Template.Kind)
        {
            case MessageKind.Trades when IsFalseOrResent(message, packet):
                DecodeFalseOrResent(message, packet, ref sink);
                break;
            case MessageKind.Trades:
                Enter(message.TransactTime, ref sink);
                _trades.Decode(message, ref sink);
                break;
            case MessageKind.Definition:
                Define(message, packet.Sequence, ref sink);
                break;
            case MessageKind.Reset:
                EmptyBooks(ref sink);
                _counters[FeedCounter.Resets]++;
                sink.Accept(Input.HealthChange(packet.SendingTime, _instruments.Channel, FeedHealth.Reset, packet.Sequence));
                break;
            case MessageKind.Heartbeat:
                _lastHeartbeat = packet.SendingTime;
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
