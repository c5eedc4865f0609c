using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>
/// Rebuilds a channel's unknown books from its snapshot feeds. A snapshot may fall between two events of the packet that it names, so it
/// is used only if that packet was decoded, and RptSeq and TransactTime tell which of the packet's entries it reflects.
/// </summary>
internal sealed class BookRecovery(ChannelInstruments instruments, Counters<FeedCounter> counters)
{
    private SnapshotLoop _loopA, _loopB;

    public BookHistory History { get; } = new();

    /// <summary>Some books are unknown, and no snapshot up to this incremental packet can restore them.</summary>
    public void Begin(uint lastLost)
    {
        (_loopA, _loopB, instruments.AreBooksWhole) = (default, default, false);
        History.Start(lastLost);
    }

    /// <summary>Takes a packet of snapshots, when the incremental packets before <paramref name="next"/> have been applied. It gives no quote.</summary>
    public void Decode<TSink>(Packet packet, bool isSideB, uint next, ref TSink sink)
        where TSink : struct, IInputSink
    {
        ref var loop = ref isSideB ? ref _loopB : ref _loopA;
        loop.StartPacket(packet.Sequence);
        foreach (var message in packet)
        {
            if (message.Template.Kind != MessageKind.Snapshot || instruments.AreBooksWhole)
            {
                continue;
            }

            if (!TryRebuild(message, next, ref sink))
            {
                loop.Break();
            }
            else if (loop.Count(SnapshotBlock.Of(message)) && History.HasAllFrom(loop.FirstPacket))
            {
                Finish();
                sink.Accept(Input.HealthChange(packet.SendingTime, instruments.Channel, FeedHealth.BooksRebuilt));
            }
        }
    }

    /// <summary>Whether a snapshot reflects a change; null where its RptSeq and its TransactTime disagree. Some feeds send no RptSeq.</summary>
    private static bool? Reflects(in SnapshotBlock snapshot, in BookHistory.Entry entry)
    {
        var (isInPacket, isInTime) = (entry.Packet == snapshot.LastPacket, entry.Time <= snapshot.TransactTime);
        var isInSequence = snapshot.RptSeq == 0 || entry.RptSeq == 0 ? isInPacket && isInTime : entry.RptSeq <= snapshot.RptSeq;
        return isInSequence && isInPacket && !isInTime ? null : isInSequence && isInTime;
    }

    /// <summary>Returns false if the book is still unknown, so that it must wait for the next loop.</summary>
    private bool TryRebuild<TSink>(Message message, uint next, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var snapshot = SnapshotBlock.Of(message);
        if (snapshot.LastPacket >= next || !History.HasAllFrom(snapshot.LastPacket))
        {
            return instruments.Table.Find(instruments.Channel, snapshot.SecurityId) is not InstrumentTable.None and var found
                && instruments.Table[found].IsKnown;
        }

        var number = instruments.Resolve(snapshot.SecurityId, ref sink);
        if (number == InstrumentTable.None || instruments.Table[number].IsKnown)
        {
            return true;
        }

        var rebuilt = instruments.Table[number];
        Load(ref rebuilt, message);
        foreach (ref readonly var entry in History.From(snapshot.LastPacket))
        {
            switch (entry.Instrument == number ? Reflects(snapshot, entry) : true)
            {
                case null:
                    return false;
                case false:
                    rebuilt.Apply(entry.Change);
                    break;
            }
        }

        instruments.Table[number].TakeUnknownSides(rebuilt);
        counters[FeedCounter.RebuiltBooks]++;
        return true;
    }

    private static void Load(ref Instrument instrument, Message message)
    {
        instrument.ClearBook();
        var entries = message.FirstGroup;
        for (var i = 0; i < entries.Count; i++)
        {
            var level = SnapshotBlock.ReadEntry(entries[i], message.Template);
            if (level is { Side: EntrySide.Bid or EntrySide.Offer, Level: >= 1 and <= BookSide.MaxDepth, Size: >= 0 })
            {
                instrument.Apply(level);
            }
        }
    }

    /// <summary>
    /// A loop holds every security that has had an order this week. So any other had an empty book when the loop began, and every level
    /// that no entry has stated since is still empty.
    /// </summary>
    private void Finish()
    {
        foreach (ref var instrument in instruments.Table.All)
        {
            if (instrument.IsOn(instruments.Channel))
            {
                instrument.Sides[0].AssumeRestEmpty();
                instrument.Sides[1].AssumeRestEmpty();
            }
        }

        instruments.AreBooksWhole = true;
    }
}
