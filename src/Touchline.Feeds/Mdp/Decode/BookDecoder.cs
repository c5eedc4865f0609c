using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>Keeps the outright books. When an exchange event ends, each book whose top level it reached gives one quote.</summary>
internal struct BookDecoder(ChannelInstruments instruments, BookRecovery recovery, Counters<FeedCounter> counters)
{
    /// <summary>An event that moves more books is quoted in parts, to keep within the limit on the inputs of one packet.</summary>
    private const int MaxChanged = 1024;

    private readonly InstrumentTable _table = instruments.Table;
    private readonly long _channelKey = Instrument.KeyOf(instruments.Channel, 0);
    private readonly ushort _channel = instruments.Channel;
    private readonly int[] _changed = new int[MaxChanged + byte.MaxValue];
    private int _changedCount;

    /// <summary>The time of the exchange event under way, or else of the last.</summary>
    public Timestamp EventTime { get; set; }

    public readonly bool HasChanges => _changedCount > 0;

    public readonly bool IsFull => _changedCount >= MaxChanged;

    /// <summary>Applies entries for as long as they take the fast path, and returns how many bytes of entries are left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ApplyUsual(Message message) => ApplyUsual(message.FirstGroup.Entries, message.FirstGroup.EntryLength, message.Template);

    /// <summary>Applies what <see cref="ApplyUsual(Message)"/> has left.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void ApplyRest<TSink>(Message message, int bytesLeft, uint packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var group = message.FirstGroup;
        while (bytesLeft > 0)
        {
            var rest = group.Entries[^bytesLeft..];
            ApplyAny(rest[..group.EntryLength], message.Template, packet, ref sink);
            bytesLeft = ApplyUsual(rest[group.EntryLength..], group.EntryLength, message.Template);
        }
    }

    /// <summary>Applies a message that is no new market event, so that it gives no quote. An entry whose RptSeq is not new is left out.</summary>
    public void ApplyWithoutQuotes<TSink>(Message message, uint packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var entries = message.FirstGroup;
        for (var i = 0; i < entries.Count; i++)
        {
            var fields = new BookEntry(entries[i][message.Template.SizeEnd..]);
            var isCopy = message.IsResent && fields.RptSeq != 0
                && _table.Find(_channel, fields.SecurityId) is not InstrumentTable.None and var number && fields.RptSeq <= _table[number].RptSeq;
            if (!isCopy)
            {
                ApplyAny(entries[i], message.Template, packet, ref sink);
            }
        }

        AbandonEvent();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void EndEvent<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        for (var i = 0; i < _changedCount; i++)
        {
            ref var instrument = ref _table[_changed[i]];
            instrument.HasNewTop = false;
            var (bid, offer) = (instrument.Sides[0].Top, instrument.Sides[1].Top);
            var (bidPrice, ask) = (instrument.Scale.Apply(bid.Price), instrument.Scale.Apply(offer.Price));
            if (instrument.IsTopKnown && DisplayScale.IsUsable(bidPrice) && DisplayScale.IsUsable(ask))
            {
                sink.Accept(new Input(Tick.Quote(EventTime, instrument.Number, bidPrice, ask, bid.Size, offer.Size), _channel));
            }
            else
            {
                Withhold(instrument, ref sink);
            }
        }

        _changedCount = 0;
    }

    /// <summary>The rest of the event is lost, and a book is only consistent at its end.</summary>
    public void AbandonEvent()
    {
        foreach (var number in _changed.AsSpan(0, _changedCount))
        {
            _table[number].HasNewTop = false;
        }

        _changedCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ApplyUsual(ReadOnlySpan<byte> entries, int entryLength, in Template template) => template.HasLongSizes
        ? ApplyUsual<long>(entries, entryLength, template.NanosPerUnit)
        : ApplyUsual<int>(entries, entryLength, template.NanosPerUnit);

    /// <summary>The fast path: entries that add, change or delete one level of a known book whose instrument is in the look-up cache.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int ApplyUsual<TSize>(ReadOnlySpan<byte> entries, int entryLength, long nanosPerUnit)
        where TSize : unmanaged
    {
        for (; !entries.IsEmpty; entries = Unchecked.From(entries, entryLength))
        {
            var fields = new BookEntry(Unchecked.From(entries, sizeof(long) + Unsafe.SizeOf<TSize>()));
            ref var instrument = ref _table.Cached(fields.SecurityId);
            var isOffer = (uint)fields.Side - (uint)EntrySide.Bid;
            if (instrument.Key != (_channelKey | (uint)fields.SecurityId) || isOffer > 1 || (uint)(fields.Level - 1) >= (uint)instrument.Depth)
            {
                break;
            }

            ref var side = ref instrument.Sides[(int)isOffer];
            var (mantissa, size) = (Unchecked.Read<long>(entries, 0), Template.ReadSize<TSize>(entries));
            if (!side.IsKnown || size < 0 || !Template.IsUsual(mantissa)
                || !side.TryEdit(fields.Action, fields.Level, new Price(mantissa * nanosPerUnit), size, instrument.Depth))
            {
                break;
            }

            instrument.RptSeq = fields.RptSeq;
            if (fields.Level == 1)
            {
                MarkChanged(ref instrument);
            }
        }

        return entries.Length;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ApplyAny<TSink>(ReadOnlySpan<byte> entry, in Template template, uint packet, ref TSink sink)
        where TSink : struct, IInputSink
    {
        // Implied levels, and a spot market's best prices, are books of their own.
        var fields = new BookEntry(entry[template.SizeEnd..]);
        if (fields.Side is not (EntrySide.Bid or EntrySide.Offer or BookEntry.BookReset))
        {
            return;
        }

        var number = instruments.Resolve(fields.SecurityId, ref sink);
        if (number == InstrumentTable.None)
        {
            instruments.Refuse(EventTime, isQuote: true, ref sink);
            return;
        }

        var level = fields.Action == EntryAction.DeleteThru || fields.Side == BookEntry.BookReset ? (byte)1 : fields.Level;
        var change = new BookChange(fields.Side, fields.Action, level, template.ReadPrice(entry), template.ReadSize(entry));
        ref var instrument = ref _table[number];
        if (change is not { Level: >= 1 and <= BookSide.MaxDepth, Action: <= EntryAction.Overlay, Size: >= 0 })
        {
            counters[FeedCounter.BadEntries]++;
            instrument.ForgetBook();
            recovery.Begin(packet);
            MarkChanged(ref instrument);
            return;
        }

        if (!instrument.IsKnown)
        {
            recovery.History.Add(new(packet, number, fields.RptSeq, EventTime, change));
        }

        if (instrument.Apply(change))
        {
            MarkChanged(ref instrument);
        }

        instrument.RptSeq = fields.RptSeq;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly void Withhold<TSink>(in Instrument instrument, ref TSink sink)
        where TSink : struct, IInputSink
    {
        counters[instrument.IsTopKnown ? FeedCounter.UnusablePrices : FeedCounter.WithheldQuotes]++;
        sink.Accept(Input.Gap(EventTime, EventTime, _channel, instrument.Number) with { QuotesOnly = true });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MarkChanged(ref Instrument instrument)
    {
        if (!instrument.HasNewTop)
        {
            instrument.HasNewTop = true;
            _changed[_changedCount++] = instrument.Number;
        }
    }
}
