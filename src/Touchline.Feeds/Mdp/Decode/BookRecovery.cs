using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>Rebuilds a channel's books from its snapshot feed after a loss. A snapshot is no market event, so it gives no quote.</summary>
internal sealed class BookRecovery(ChannelInstruments instruments, Counters<FeedCounter> counters)
{
    /// <summary>Without a snapshot feed, no history is worth keeping.</summary>
    private bool _hasFeed;

    /// <summary>The packet that would continue an unbroken loop of usable snapshots; zero outside one.</summary>
    private uint _loopNext;
    private bool _isInLoop;
    private uint _loopBooks;

    /// <summary>The incremental packet that the loop's first snapshot reflects.</summary>
    private uint _loopStart;

    public BookHistory History { get; } = new();

    /// <summary>Books are unknown as of this incremental packet.</summary>
    public void Begin(uint lastPacket)
    {
        (_loopNext, instruments.AreBooksWhole) = (0, false);
        if (_hasFeed)
        {
            History.Start(lastPacket);
        }
    }

    /// <summary>Each loop numbers its packets from 1. Sides A and B may both be heard, so a copy breaks no loop.</summary>
    public void StartPacket(uint sequence)
    {
        if (sequence == 1)
        {
            (_loopNext, _loopBooks) = (1, 0);
        }

        _isInLoop = _loopNext != 0 && sequence == _loopNext;
        _loopNext += _isInLoop ? 1u : 0;
    }

    /// <summary>Takes a snapshot, when the incremental packets before <paramref name="next"/> have been applied.</summary>
    public void Rebuild<TSink>(Message message, Timestamp sent, uint next, ref TSink sink)
        where TSink : struct, IInputSink
    {
        _hasFeed = true;
        if (instruments.AreBooksWhole)
        {
            return;
        }

        if (!History.IsRecording)
        {
            History.Start(next - 1);
        }

        var snapshot = SnapshotBlock.Of(message);
        if (snapshot.LastPacket >= next || !History.HasAllAfter(snapshot.LastPacket))
        {
            // It is ahead of the books, or older than the loss. The next loop will do.
            (_isInLoop, _loopNext) = (false, 0);
            return;
        }

        if (instruments.Resolve(snapshot.SecurityId, ref sink) is not InstrumentTable.None and var number)
        {
            Load(ref instruments.Table[number], message, snapshot.LastPacket);
        }

        if (_isInLoop)
        {
            _loopStart = _loopBooks == 0 ? snapshot.LastPacket : _loopStart;
            if (++_loopBooks == snapshot.Books && History.HasAllAfter(_loopStart))
            {
                Finish();
                sink.Accept(Input.HealthChange(sent, instruments.Channel, FeedHealth.BooksRebuilt));
            }
        }
    }

    private void Load(ref Instrument instrument, Message message, uint lastPacket)
    {
        if (instrument.IsRebuilt)
        {
            return;
        }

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

        foreach (ref readonly var entry in History.After(lastPacket))
        {
            if (entry.Instrument == instrument.Number)
            {
                instrument.Apply(entry.Change);
            }
        }

        instrument.IsRebuilt = true;
        counters[FeedCounter.RebuiltBooks]++;
    }

    /// <summary>A security that a whole loop left out had no book when the loop began.</summary>
    private void Finish()
    {
        foreach (ref var instrument in instruments.Table.All)
        {
            if (instrument.IsOn(instruments.Channel) && !instrument.IsRebuilt)
            {
                instrument.ClearBook();
            }
        }

        foreach (ref readonly var entry in History.After(_loopStart))
        {
            if (!instruments.Table[entry.Instrument].IsRebuilt)
            {
                instruments.Table[entry.Instrument].Apply(entry.Change);
            }
        }

        instruments.AreBooksWhole = true;
        History.Stop();
    }
}
