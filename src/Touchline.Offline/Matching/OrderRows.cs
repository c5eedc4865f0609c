using System.Runtime.InteropServices;
using Touchline.Venue;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;

namespace Touchline.Offline.Matching;

/// <summary>Applies the rows that are orders and quotes.</summary>
internal sealed class OrderRows(MatchContext context, OrderFile file, TradingSystem system)
{
    // Quote rows of one account and time are one mass quote.
    private readonly List<OrderRequest> _quotes = [];
    private readonly Numbering _traders = new();

    /// <summary>The account of the mass quote being gathered, if any.</summary>
    public int? QuotingAccount => _quotes is [var first, ..] ? first.Account : null;

    public void Submit()
    {
        if (NewOrder(context.IdOfRow()) is { } order)
        {
            system.Submit(order);
        }
    }

    public void Quote()
    {
        var withdraws = file.Count(Columns.Quantity) == 0;
        if (NewOrder(withdraws ? 0 : context.IdOfRow()) is { } side)
        {
            _quotes.Add(side);
        }
    }

    public void SendQuotes()
    {
        if (_quotes.Count > 0)
        {
            system.Quotes.Enter(CollectionsMarshal.AsSpan(_quotes));
            _quotes.Clear();
        }
    }

    public void Cancel()
    {
        var id = context.IdOfRow();
        system.Cancel(id, Sender(system.Find(id)));
    }

    /// <summary>An empty cell leaves its term as it is.</summary>
    public void Replace()
    {
        var id = context.IdOfRow();
        var old = system.Find(id);
        var order = Overlay((old ?? new OrderRequest { Id = id, Book = VenueEvent.Nobody }) with { Account = Sender(old) });
        if ((file.Text(Columns.Contract) is null ? order.Book : context.BookOfRow()?.Number) is { } book)
        {
            system.Replace(order with { Book = book });
        }
    }

    public void Kill()
    {
        var trader = file.Text(Columns.Trader);
        var filter = new OrderFilter(
            trader is not null && file.Text(Columns.Account) is null ? null : context.Accounts.Of(file.RequiredText(Columns.Account)),
            Side: file.Side,
            Trader: trader is null ? null : 1 + _traders.Of(trader),
            QuotesOnly: file.Settings("quotes-only").Has("quotes-only"));
        if (file.Text(Columns.Contract) is null)
        {
            system.MassCancel(filter);
        }
        else
        {
            context.WithBook(book => system.MassCancel(filter with { Book = book.Number }));
        }
    }

    private int Sender(OrderRequest? working) =>
        file.Text(Columns.Account) is { } account ? context.Accounts.Of(account) : working?.Account ?? VenueEvent.Nobody;

    /// <summary>Null where the row is refused before it reaches the system.</summary>
    private OrderRequest? NewOrder(long id)
    {
        var order = Overlay(new OrderRequest
        {
            Id = id,
            Account = context.AccountOfRow(),
            Side = file.Side ?? throw file.Missing(Columns.Side),
            Quantity = file.Count(Columns.Quantity) ?? throw file.Missing(Columns.Quantity),
            TimeInForce = file.Type == OrderType.Market ? TimeInForce.Ioc
                : file.Date(Columns.GoodTill) is null ? TimeInForce.Day
                : TimeInForce.Gtd,
        });
        if (order.Display == 0 && file.IsIceberg)
        {
            throw file.Missing(Columns.Display);
        }

        var book = system.Accounts.Contains(order.Account) ? context.Books.Find(file.RequiredText(Columns.Contract)) : Listing.Of(null);
        context.RefuseIf(book.Cause);
        return book.Book is null ? null : order with { Book = book.Book.Number };
    }

    private OrderRequest Overlay(OrderRequest order)
    {
        var (type, price, stop) = (file.Type ?? order.Type, file.Price(Columns.Price), file.Price(Columns.Stop));

        // A stop order has no limit, so its one price may stand in either column.
        (price, stop) = type == OrderType.Stop && stop is null ? (null, price) : (price, stop);
        return order with
        {
            Side = file.Side ?? order.Side,
            Type = type,
            Price = price ?? order.Price,
            StopPrice = stop ?? order.StopPrice,
            Quantity = file.Count(Columns.Quantity) ?? order.Quantity,
            TimeInForce = file.Tif ?? order.TimeInForce,
            Display = file.Count(Columns.Display) ?? order.Display,
            GoodTill = file.Date(Columns.GoodTill) ?? order.GoodTill,
            Trader = file.Text(Columns.Trader) is { } trader ? 1 + _traders.Of(trader) : order.Trader,
            Cti = byte.CreateSaturating(file.Count(Columns.Cti) ?? order.Cti),
            Origin = file.Origin ?? order.Origin,
        };
    }
}
