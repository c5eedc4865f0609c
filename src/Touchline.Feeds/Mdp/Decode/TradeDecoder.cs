using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>Turns trade summaries into trades, busts and corrections: one for each price level, or one for each fill.</summary>
internal struct TradeDecoder(ChannelInstruments instruments, bool countFills, Counters<FeedCounter> counters)
{
    private readonly FillSplitter? _fills = countFills ? new FillSplitter(instruments.Channel) : null;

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

    /// <summary>The level as a tick; null for one that cannot be used, which leaves a gap.</summary>
    private readonly Tick? Read<TSink>(in TradeEntry entry, ReadOnlySpan<byte> bytes, Message message, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var number = instruments.Resolve(entry.SecurityId, ref sink);
        if (number == InstrumentTable.None)
        {
            return null;
        }

        var (time, wirePrice, size) = (message.TransactTime, message.Template.ReadPrice(bytes), message.Template.ReadSize(bytes));
        var isPossible = entry.Action <= EntryAction.Delete && size >= 0 && (!wirePrice.IsNone || entry.Action == EntryAction.Delete);
        var price = instruments.Table[number].Scale.Apply(wirePrice);
        if (isPossible && DisplayScale.IsUsable(price))
        {
            var kind = entry.Action switch { EntryAction.Change => TickKind.Correction, EntryAction.Delete => TickKind.Bust, _ => TickKind.Trade };
            return Tick.Trade(time, number, price, size, entry.TradeId) with { Kind = kind };
        }

        counters[isPossible ? FeedCounter.UnusablePrices : FeedCounter.BadEntries]++;
        sink.Accept(Input.Gap(time, time, instruments.Channel, number));
        return null;
    }
}
