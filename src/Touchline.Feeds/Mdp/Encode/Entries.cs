using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>The values of SecurityTradingStatus that are sent.</summary>
internal enum TradingStatus : byte
{
    TradingHalt = 2,
    ReadyToTrade = 17,
    PreOpen = 21,
}

/// <summary>One price level of a book message or snapshot. The price is before any display factor; a size of zero is sent as null.</summary>
internal readonly record struct LevelToSend(int SecurityId, EntrySide Side, byte Level, EntryAction Action, Price Price, long Size, uint RptSeq = 0);

/// <summary>One price level of a trade summary. The price is before any display factor; an id of zero is sent as null.</summary>
internal readonly record struct TradeToSend(
    int SecurityId, Price Price, long Size, EntryAction Action = EntryAction.New, uint TradeId = 0, int Orders = 0, uint RptSeq = 0);
