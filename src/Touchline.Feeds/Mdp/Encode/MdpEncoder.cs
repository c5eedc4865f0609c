using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>
/// Turns inputs into the packets of one channel, from which a decoder gets the same ticks back. Each tick is one exchange event. A packet
/// goes when it is full or flushed. Only a new instrument allocates.
/// </summary>
/// <param name="send">Takes each packet. The bytes are valid only during the call.</param>
/// <param name="family">The templates to use. A tick that they cannot hold exactly goes in a wider family.</param>
/// <param name="channel">The number that definitions and resets carry.</param>
internal sealed class MdpEncoder(Action<ReadOnlySpan<byte>> send, TemplateFamily? family = null, ushort channel = 0) : IInputSink
{
    /// <summary>A busy instrument is defined again this often, for receivers that joined late or lost a packet.</summary>
    private const long RedefineNanos = 60 * Timestamp.NanosPerSecond;

    private readonly TemplateFamily _family = family ?? TemplateFamily.Exponent9;
    private readonly SentInstruments _instruments = new();

    /// <summary>A definition has no time of its own, so it waits for the next input that has.</summary>
    private readonly Queue<SentInstrument> _unsent = new();

    public PacketWriter Packets { get; } = new(send);

    /// <summary>Encodes definitions, ticks and channel resets. A gap skips a sequence number, so the receiver sees the loss too.</summary>
    public void Accept(in Input input)
    {
        switch (input.Kind)
        {
            case InputKind.Tick:
                Write(input.Tick);
                break;
            case InputKind.Definition:
                _unsent.Enqueue(_instruments.Define(input.Definition));
                break;
            case InputKind.Gap:
                Flush();
                Packets.Sequence++;
                break;
            case InputKind.Health when input.Health == FeedHealth.Reset:
                Reset(input.Time);
                break;
        }
    }

    public void Flush() => Packets.Flush();

    /// <summary>Sends what is waiting, then a heartbeat in a packet of its own.</summary>
    public void Heartbeat(Timestamp time)
    {
        WriteUnsent(time);
        Flush();
        Packets.Heartbeat(time);
        Flush();
    }

    /// <summary>Sends one loop of the definitions feed.</summary>
    public void SendDefinitions(PacketWriter feed)
    {
        var total = _instruments.All.Count(instrument => instrument.IsNamed);
        feed.Sequence = 1;
        foreach (var instrument in _instruments.All.Where(instrument => instrument.IsNamed))
        {
            feed.Definition(_family, Packets.SendingTime, channel, instrument.Definition, total);
        }

        feed.Flush();
    }

    /// <summary>Sends one loop of the snapshot feed. Call it between packets: after a flush, or while one is being sent.</summary>
    public void SendSnapshots(PacketWriter feed)
    {
        feed.Sequence = 1;
        foreach (var instrument in _instruments.All)
        {
            var quote = instrument.Quote;
            ReadOnlySpan<LevelToSend> sides =
                [instrument.Top(EntrySide.Bid, quote.Bid, quote.BidSize), instrument.Top(EntrySide.Offer, quote.Ask, quote.AskSize)];
            var levels = sides[(quote.Bid.IsNone ? 1 : 0)..(quote.Ask.IsNone ? 1 : 2)];
            var (lastPacket, securityId) = (Packets.Sequence - 1, instrument.Definition.SecurityId);
            feed.Snapshot(FamilyOf(quote), Packets.SendingTime, lastPacket, _instruments.All.Count, securityId, instrument.RptSeq, levels);
        }

        feed.Flush();
    }

    private void Write(in Tick tick)
    {
        var instrument = _instruments[tick.Instrument];
        WriteUnsent(tick.Time);
        if (tick.Time - instrument.DefinedAt >= RedefineNanos)
        {
            WriteDefinition(instrument, tick.Time);
        }

        // The instrument changes only after the message is written: writing may send the packet before, whose snapshot must not show this tick.
        if (tick.Kind == TickKind.Quote)
        {
            var bid = instrument.Top(EntrySide.Bid, tick.Bid, tick.BidSize, instrument.RptSeq + 1);
            var offer = instrument.Top(EntrySide.Offer, tick.Ask, tick.AskSize, instrument.RptSeq + 2);
            Packets.Book(FamilyOf(tick), tick.Time, [bid, offer]);
            (instrument.Quote, instrument.RptSeq) = (tick, offer.RptSeq);
        }
        else
        {
            var action = tick.Kind switch { TickKind.Bust => EntryAction.Delete, TickKind.Correction => EntryAction.Change, _ => EntryAction.New };
            var trade = new TradeToSend(instrument.Definition.SecurityId, tick.Price, tick.Size, action, (uint)tick.TradeId, RptSeq: instrument.RptSeq + 1);
            Packets.Trades(_family.WidenedFor(tick.Price, tick.Size), tick.Time, [trade]);
            instrument.RptSeq = trade.RptSeq;
        }
    }

    private TemplateFamily FamilyOf(in Tick quote) => _family.WidenedFor(quote.Bid, quote.BidSize).WidenedFor(quote.Ask, quote.AskSize);

    private void WriteUnsent(Timestamp time)
    {
        while (_unsent.TryDequeue(out var instrument))
        {
            WriteDefinition(instrument, time);
        }
    }

    private void WriteDefinition(SentInstrument instrument, Timestamp time)
    {
        if (instrument.IsNamed)
        {
            Packets.Definition(_family, time, channel, instrument.Definition);
        }

        instrument.DefinedAt = time;
    }

    private void Reset(Timestamp time)
    {
        Packets.ChannelReset(time, channel);
        foreach (var instrument in _instruments.All)
        {
            instrument.EmptyBook();
            (instrument.RptSeq, instrument.DefinedAt) = (0, default);
        }
    }
}
