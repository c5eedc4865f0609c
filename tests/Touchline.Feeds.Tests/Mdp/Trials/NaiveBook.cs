using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Mdp.Trials;

/// <summary>The exchange's side of a book: plain lists of every level, of which it publishes the best ten.</summary>
internal sealed class NaiveBook(int securityId, int middle, Random random)
{
    private const int Depth = 10;

    private readonly List<(int Price, long Size)> _bids = [], _offers = [];

    public IEnumerable<LevelToSend> Levels => Published(EntrySide.Bid).Concat(Published(EntrySide.Offer));

    public (Price Bid, Price Ask) Top => (Best(_bids), Best(_offers));

    public void Clear()
    {
        _bids.Clear();
        _offers.Clear();
    }

    /// <summary>Makes one random change, mostly near the top, and returns the entries that publish it.</summary>
    public List<LevelToSend> Change()
    {
        var side = random.Next(2) == 0 ? EntrySide.Bid : EntrySide.Offer;
        var (levels, away) = side == EntrySide.Bid ? (_bids, -1) : (_offers, 1);
        var price = middle + (away * 7 * (1 + random.Next(random.Next(3) == 0 ? 16 : 3)));
        var at = levels.Count(level => level.Price * away < price * away);
        var entries = new List<LevelToSend>();
        if (random.Next(100) == 0 && levels.Count is > 0 and <= Depth)
        {
            var (isThru, count) = (random.Next(2) == 0, 1 + random.Next(levels.Count));
            Publish(isThru ? 0 : count - 1, isThru ? EntryAction.DeleteThru : EntryAction.DeleteFrom);
            levels.RemoveRange(0, isThru ? levels.Count : count);
        }
        else if (at == levels.Count || levels[at].Price != price)
        {
            levels.Insert(at, (price, random.Next(1, 99)));
            Publish(at, EntryAction.New);
        }
        else if (random.Next(2) == 0)
        {
            levels[at] = (price, random.Next(1, 99));
            Publish(at, EntryAction.Change);
        }
        else
        {
            Publish(at, EntryAction.Delete);
            levels.RemoveAt(at);
            if (at < Depth && levels.Count >= Depth)
            {
                Publish(Depth - 1, EntryAction.New);
            }
        }

        return entries;

        void Publish(int index, EntryAction action) => entries.AddRange(index < Depth ? [Entry(side, index, action)] : []);
    }

    private static Price Best(List<(int Price, long Size)> levels) => levels.Count == 0 ? Price.None : Price.FromDecimal(levels[0].Price);

    private List<(int Price, long Size)> Side(EntrySide side) => side == EntrySide.Bid ? _bids : _offers;

    private IEnumerable<LevelToSend> Published(EntrySide side) =>
        Enumerable.Range(0, Math.Min(Side(side).Count, Depth)).Select(index => Entry(side, index, EntryAction.New));

    private LevelToSend Entry(EntrySide side, int index, EntryAction action) =>
        new(securityId, side, (byte)(index + 1), action, new Price(Side(side)[index].Price * Price.Scale), Side(side)[index].Size);
}
