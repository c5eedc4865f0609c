using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>Keeps the outright books. When an exchange event ends, each book whose top level it reached gives one quote.</summary>
internal sealed class BookDecoder(ChannelInstruments instruments, BookRecovery recovery, Counters<FeedCounter> counters)
{
    /// <summary>An event that moves more books is quoted in parts, to keep within <see cref="FeedHandler.MaxInputsPerPacket"/>.</summary>
    private const int MaxTouched = 1024;

    private readonly InstrumentTable _table = instruments.Table;
    private readonly BookHistory _history = recovery.History;
    private readonly ushort _channel = instruments.Channel;
    private readonly int[] _touched = new int[MaxTouched];
    private int _touchedCount;

    public Timestamp EventTime { get; set; }

    public bool HasChanges => _touchedCount > 0;

    public void Apply<TSink>(Group entries, in Template template, uint packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        for (var i = 0; i < entries.Count; i++)
        {
            var entry = entries[i];
            ref readonly var fields = ref BookEntry.Of(entry, template);

            // Implied levels, and a spot market's best prices, are books of their own.
            if (fields.Side is not (EntrySide.Bid or EntrySide.Offer or BookEntry.BookReset)
                || instruments.Resolve(fields.SecurityId, ref sink) is not (not InstrumentTable.None and var number))
            {
                continue;
            }

            var level = fields.Action == EntryAction.DeleteThru ? (byte)1 : fields.Level;
            var change = new BookChange(fields.Side, fields.Action, level, template.ReadPrice(entry), template.ReadSize(entry));
            ref var instrument = ref _table[number];
            if (!IsPossible(change))
            {
                Refuse(ref instrument, packet, ref sink);
                continue;
            }

            if (_history.IsRecording)
            {
                _history.Add(packet, number, change);
            }

            if (instrument.Apply(change))
            {
                Touch(ref instrument, ref sink);
            }
        }
    }

    public void EndEvent<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        foreach (var number in _touched.AsSpan(0, _touchedCount))
        {
            ref var instrument = ref _table[number];
            instrument.IsTouched = false;
            var (bid, offer) = (instrument.Bids.Top, instrument.Offers.Top);
            if (instrument.IsTopKnown && instrument.Scale.TryApply(bid.Price, out var bidPrice) && instrument.Scale.TryApply(offer.Price, out var ask))
            {
                sink.Accept(new Input(Tick.Quote(EventTime, number, bidPrice, ask, bid.Size, offer.Size), _channel));
            }
            else
            {
                counters[instrument.IsTopKnown ? FeedCounter.UnusablePrices : FeedCounter.WithheldQuotes]++;
                sink.Accept(Input.Gap(EventTime, EventTime, _channel, number) with { QuotesOnly = true });
            }
        }

        _touchedCount = 0;
    }

    /// <summary>The rest of the event is lost, and a book is only consistent at its end.</summary>
    public void AbandonEvent()
    {
        foreach (var number in _touched.AsSpan(0, _touchedCount))
        {
            _table[number].IsTouched = false;
        }

        _touchedCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPossible(in BookChange change) =>
        (change.Level is >= 1 and <= BookSide.MaxDepth && change.Action <= EntryAction.Overlay && change.Size >= 0)
        || change.Side == BookEntry.BookReset;

    private void Refuse<TSink>(ref Instrument instrument, uint packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        counters[FeedCounter.BadEntries]++;
        instrument.ForgetBook();
        recovery.Begin(packet);
        Touch(ref instrument, ref sink);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Touch<TSink>(ref Instrument instrument, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (instrument.IsTouched)
        {
            return;
        }

        if (_touchedCount == MaxTouched)
        {
            EndEvent(ref sink);
        }

        instrument.IsTouched = true;
        _touched[_touchedCount++] = instrument.Number;
    }
}
