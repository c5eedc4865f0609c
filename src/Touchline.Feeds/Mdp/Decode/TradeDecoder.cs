using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>Turns trade summaries into trades, busts and corrections: one for each price level, or one for each fill.</summary>
internal struct TradeDecoder(ChannelInstruments instruments, bool countFills, Counters<FeedCounter> counters)
{
    private readonly FillSplitter? _fills = countFills ? new FillSplitter(instruments.Channel) : null;
    private readonly TradeHistory _history = new();

    /// <summary>Whether levels are waiting for their order entries, which may come in a later packet.</summary>
    public bool HasOpenTrades { get; private set; }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Decode<TSink>(Message message, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var levels = message.FirstGroup;
        for (var i = 0; i < levels.Count; i++)
        {
            var entry = TradeEntry.Read(levels[i], message.Template, message.Version);
            var trade = Read(entry, levels[i], message, ref sink);
            if (_fills is not null)
            {
                _fills.AddLevel(trade, entry, ref sink);
            }
            else if (trade is { } tick)
            {
                sink.Accept(new Input(tick, instruments.Channel));
            }
        }

        if (_fills is not null)
        {
            _fills.AddOrders(levels.Rest.IsEmpty ? default : new Group(levels.Rest, Group.OrderHeaderLength), ref sink);
            HasOpenTrades = _fills.HasOpenLevels;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void EndEvent<TSink>(ref TSink sink)
        where TSink : struct, IInputSink
    {
        _fills?.Close(ref sink);
        HasOpenTrades = false;
    }

    public void AbandonEvent()
    {
        _fills?.Clear();
        HasOpenTrades = false;
    }

    /// <summary>The level as a tick; null for one that has been counted already, or that cannot be used and leaves a gap.</summary>
    private readonly Tick? Read<TSink>(in TradeEntry entry, ReadOnlySpan<byte> bytes, Message message, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var number = instruments.Resolve(entry.SecurityId, ref sink);
        if (number == InstrumentTable.None)
        {
            instruments.Refuse(message.TransactTime, isQuote: false, ref sink);
            return null;
        }

        var (time, wirePrice, size) = (message.TransactTime, message.Template.ReadPrice(bytes), message.Template.ReadSize(bytes));
        var isPossible = entry.Action <= EntryAction.Delete && size >= 0 && (!wirePrice.IsNone || entry.Action == EntryAction.Delete);
        var price = instruments.Table[number].Scale.Apply(wirePrice);
        if (isPossible && DisplayScale.IsUsable(price))
        {
            var kind = entry.Action switch { EntryAction.Change => TickKind.Correction, EntryAction.Delete => TickKind.Bust, _ => TickKind.Trade };
            var tick = Tick.Trade(time, number, price, size, entry.TradeId) with { Kind = kind };
            if (message.IsResent && !IsNew(entry.SecurityId, tick, ref sink))
            {
                return null;
            }

            var result = kind == TickKind.Bust && size > 0 && entry.TradeId != 0 ? Bust(entry.SecurityId, tick, ref sink) : tick;
            _history.Add(entry.SecurityId, tick);
            return result;
        }

        counters[isPossible ? FeedCounter.UnusablePrices : FeedCounter.BadEntries]++;
        sink.Accept(Input.Gap(time, time, instruments.Channel, number));
        return null;
    }

    /// <summary>Whether a resent entry is certainly heard for the first time. Unless it is certainly not, it has come late, and is flagged.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly bool IsNew<TSink>(int securityId, in Tick tick, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (_history.Contains(securityId, tick))
        {
            return false;
        }

        sink.Accept(Input.Gap(tick.Time, tick.Time, instruments.Channel, tick.Instrument));
        return !instruments.HasMissedTicks && !_history.HasDroppedAny;
    }

    /// <summary>
    /// A bust for less than its trade's size leaves the rest standing, so it is a correction of the size. Where fills are counted, nothing
    /// says which of them are void, so it only flags. So does a bust of a trade whose size is not known, before it takes the whole trade out.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Tick? Bust<TSink>(int securityId, in Tick bust, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var isKnown = _history.TryFindStanding(securityId, bust.TradeId, out var price, out var size);
        var isPartial = isKnown && bust.Size < size;
        counters[FeedCounter.PartialBusts] += isPartial ? 1 : 0;
        if (!isKnown || (isPartial && _fills is not null))
        {
            sink.Accept(Input.Gap(bust.Time, bust.Time, instruments.Channel, bust.Instrument) with { GapTradeId = bust.TradeId });
        }

        return !isPartial ? bust : _fills is null ? bust with { Kind = TickKind.Correction, Price = price, Size = size - bust.Size } : null;
    }
}
