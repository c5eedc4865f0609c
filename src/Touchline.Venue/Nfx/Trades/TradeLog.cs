using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx.Trades;

/// <summary>One side of a trade on record. A trade off the book has no order type.</summary>
internal readonly record struct Party(long Id, int Account, OrderType? Type = null, Origin Origin = Origin.None)
{
    public static Party Of(in OrderRequest order) => new(order.Id, order.Account, order.Type, order.Origin);
}

/// <summary>A trade as it stands. A busted one has no quantity.</summary>
internal record struct TradeRecord(
    long Number, Timestamp Time, Price Price, Party Buyer, Party Seller, int Book, int Quantity, DateOnly TradeDate)
{
    /// <summary>An event about this trade, from the buyer's side.</summary>
    public readonly VenueEvent ToEvent(VenueEventType type) => new()
    {
        Type = type,
        Number = Number,
        Book = Book,
        Price = Price,
        Quantity = Quantity,
        Id = Buyer.Id,
        Account = Buyer.Account,
        ContraId = Seller.Id,
        ContraAccount = Seller.Account,
    };

    /// <summary>An event about one leg of this trade.</summary>
    public readonly VenueEvent ToEvent(VenueEventType type, CombinationLeg leg, Price price) => ToEvent(type) with
    {
        Book = leg.Book,
        Side = leg.Ratio > 0 ? Side.Buy : Side.Sell,
        Price = price,
        Quantity = (long)Quantity * Math.Abs(leg.Ratio),
    };
}

/// <summary>The latest trades, by number. Each new one takes the place of the oldest.</summary>
internal sealed class TradeLog(int capacity)
{
    private readonly TradeRecord[] _trades = new TradeRecord[capacity];
    private int _used;

    /// <summary>In no particular order, with records of no quantity among them.</summary>
    public Span<TradeRecord> All => _trades.AsSpan(0, _used);

    public void Put(in TradeRecord trade)
    {
        var at = (int)(trade.Number % _trades.Length);
        _trades[at] = trade;
        _used = Math.Max(_used, at + 1);
    }

    /// <summary>A trade that stands; null for one that was busted, is too old or never was.</summary>
    public TradeRecord? Find(long number) =>
        number > 0 && _trades[number % _trades.Length] is { Quantity: > 0 } trade && trade.Number == number ? trade : null;

    /// <summary>Drops the trades of a book that is closed, whose number another will take.</summary>
    public void Forget(Book book)
    {
        foreach (ref var trade in All)
        {
            trade.Quantity = trade.Book == book.Number ? 0 : trade.Quantity;
        }
    }

    public void Save(SnapshotWriter state) => state.WriteAll<TradeRecord>(All);

    public void Load(ref SnapshotReader state)
    {
        foreach (var trade in state.ReadAll<TradeRecord>().OrderBy(trade => trade.Number))
        {
            Put(trade);
        }
    }
}
