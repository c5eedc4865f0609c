using System.Globalization;
using QuickFix;
using QuickFix.Fields;
using Touchline.Engine;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Venue.Books;
using Price = Touchline.Market.Price;
using Side = Touchline.Venue.Side;

namespace Touchline.Gateway.Fix;

/// <summary>What a MarketDataRequest asks for.</summary>
/// <param name="Id">Its MDReqID.</param>
/// <param name="Types">Its MDEntryTypes, a character each.</param>
/// <param name="Depth">The price levels on each side; zero for all.</param>
/// <param name="IsIncremental">Whether changes come as changes, or as whole snapshots.</param>
internal sealed record MarketDataTerms(string Id, string Types, int Depth, bool IsIncremental);

/// <summary>One member's view of one book or index: the price levels that it was last sent, from which the next update is worked out.</summary>
/// <param name="session">The member's session.</param>
/// <param name="terms">What it asked for.</param>
/// <param name="symbol">A contract or an underlying.</param>
internal sealed class BookSubscription(MemberSession session, MarketDataTerms terms, string symbol)
{
    public const char Bid = '0', Offer = '1', Traded = '2', Index = '3';

    private const char New = '0', Change = '1', Delete = '2';

    private static readonly int[] SnapshotTags =
        [Tags.MDEntryType, Tags.MDEntryPx, Tags.MDEntrySize, Tags.MDEntryDate, Tags.MDEntryTime, Tags.NumberOfOrders, Tags.Text];

    private static readonly int[] UpdateTags = [Tags.MDUpdateAction, Tags.MDEntryType, Tags.Symbol, .. SnapshotTags[1..]];

    private readonly DepthLevel[][] _sent = [[], []];

    public MemberSession Session => session;

    public string Id => terms.Id;

    public string Symbol => symbol;

    public int Levels => _sent[0].Length + _sent[1].Length;

    /// <summary>The book as it stands, with the last trade's price and the latest index value. The book is null for an underlying.</summary>
    public Message Snapshot(Book? book, EngineEvent? index)
    {
        _ = Changes(book);
        Group[] last = book?.LastPrice is { IsNone: false } price && terms.Types.Contains(Traded) ? [Entry(null, Traded, price)] : [];
        return Whole([.. last, .. News(null, [], index is { } value ? [value] : [])]);
    }

    /// <summary>What has happened since the last message; null for nothing that the member asked for.</summary>
    public Message? Update(Book? book, List<Trade> trades, List<EngineEvent> values)
    {
        var (news, changes) = (News(terms.IsIncremental ? New : null, trades, values).ToList(), Changes(book));
        return news.Count + changes.Count == 0 ? null
            : !terms.IsIncremental ? Whole(news)
            : FixMessages.Of("X").With(Tags.MDReqID, Id).With(news.Concat(changes.Select(each => Entry(each.Action, each.Type, each.Level))));
    }

    private static Group Stamped(Group entry, Timestamp time) => entry
        .With(Tags.MDEntryDate, time.ToDateTimeOffset().ToString("yyyyMMdd", CultureInfo.InvariantCulture))
        .With(Tags.MDEntryTime, time.ToDateTimeOffset().ToString("HH:mm:ss.fff", CultureInfo.InvariantCulture));

    private Message Whole(List<Group> news) => FixMessages.Of("W").With(Tags.MDReqID, Id).With(Tags.Symbol, symbol).With(Tags.NoMDEntries, 0)
        .With(_sent.SelectMany((levels, side) => levels.Select(level => Entry(null, (char)(Bid + side), level))).Concat(news));

    private IEnumerable<Group> News(char? action, List<Trade> trades, List<EngineEvent> values) =>
        (terms.Types.Contains(Traded) ? trades : [])
            .Select(trade => Stamped(Entry(action, Traded, trade.Price), trade.Time).With(Tags.MDEntrySize, trade.Quantity))
            .Concat((terms.Types.Contains(Index) ? values : []).Select(index => Stamped(Entry(action, Index, index.Value), index.Time)
                .With(Tags.Text, index.Flags == IndexWarnings.None ? null : index.Flags.ToString().ToLowerInvariant())));

    /// <summary>Deletions come first, so that a member's book never has more levels than its depth.</summary>
    private List<(char Action, char Type, DepthLevel Level)> Changes(Book? book)
    {
        List<(char, char, DepthLevel)> deleted = [], others = [];
        foreach (var side in (ReadOnlySpan<Side>)[Side.Buy, Side.Sell])
        {
            var (type, old) = ((char)(Bid + (int)side), _sent[(int)side]);
            var now = _sent[(int)side] = book is not null && terms.Types.Contains(type) ? LevelsOf(book, side, old.Length) : [];
            for (var (was, at) = (0, 0); was < old.Length || at < now.Length;)
            {
                // Both lists run from the best price.
                var order = was == old.Length ? 1 : at == now.Length ? -1 : old[was].Price.CompareTo(now[at].Price) * (side == Side.Buy ? -1 : 1);
                if (order < 0)
                {
                    deleted.Add((Delete, type, old[was]));
                }
                else if (order > 0 || old[was] != now[at])
                {
                    others.Add((order > 0 ? New : Change, type, now[at]));
                }

                (was, at) = (order <= 0 ? was + 1 : was, order >= 0 ? at + 1 : at);
            }
        }

        return [.. deleted, .. others];
    }

    private DepthLevel[] LevelsOf(Book book, Side side, int expected)
    {
        for (var room = expected + 8; ; room *= 2)
        {
            var levels = new DepthLevel[terms.Depth == 0 ? room : Math.Min(room, terms.Depth)];
            if (book.Depth(side, levels) is var count && (count < levels.Length || count == terms.Depth))
            {
                return levels[..count];
            }
        }
    }

    private Group Entry(char? action, char type, DepthLevel level) => action == Delete
        ? Entry(action, type, level.Price)
        : Entry(action, type, level.Price).With(Tags.MDEntrySize, level.Quantity).With(Tags.NumberOfOrders, level.Orders);

    /// <summary>An entry of a snapshot has no action.</summary>
    private Group Entry(char? action, char type, Price price) => FixMessages.Entry(Tags.NoMDEntries, action is null ? SnapshotTags : UpdateTags)
        .With(Tags.MDUpdateAction, action?.ToString())
        .With(Tags.MDEntryType, type.ToString())
        .With(Tags.Symbol, action is null ? null : symbol)
        .With(Tags.MDEntryPx, price);
}
