using System.Runtime.InteropServices;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Orders;

namespace Touchline.Offline.Matching;

// Rows that are orders and quotes.
internal sealed partial class MatchRun
{
    // Quote rows of one account and time are one mass quote.
    private readonly List<OrderRequest> _quotes = [];

    private void Submit()
    {
        if (NewOrder(IdOfRow()) is { } order)
        {
            _system.Submit(order);
        }
    }

    private void Quote()
    {
        var withdraws = _file.Count(Columns.Quantity) == 0;
        if (NewOrder(withdraws ? 0 : IdOfRow()) is { } side)
        {
            _quotes.Add(side);
        }
    }

    private void SendQuotes()
    {
        if (_quotes.Count > 0)
        {
            _system.Quote(CollectionsMarshal.AsSpan(_quotes));
            _quotes.Clear();
        }
    }

    private void Cancel()
    {
        var id = IdOfRow();
        _system.Cancel(id, Sender(_system.Find(id)));
    }

    /// <summary>An empty cell leaves its term as it is.</summary>
    private void Replace()
    {
        var id = IdOfRow();
        var old = _system.Find(id);
        var order = Overlay((old ?? new OrderRequest { Id = id, Book = VenueEvent.Nobody }) with { Account = Sender(old) });
        if ((_file.Text(Columns.Contract) is null ? order.Book : BookOfRow()?.Number) is { } book)
        {
            _system.Replace(order with { Book = book });
        }
    }

    private void Kill()
    {
        var trader = _file.Text(Columns.Trader);
        var filter = new OrderFilter(
            trader is not null && _file.Text(Columns.Account) is null ? null : _accounts.Of(_file.RequiredText(Columns.Account)),
            Side: _file.Side,
            Trader: trader is null ? null : 1 + _traders.Of(trader),
            QuotesOnly: _file.Settings("quotes-only").Has("quotes-only"));
        if (_file.Text(Columns.Contract) is null)
        {
            _system.MassCancel(filter);
        }
        else
        {
            WithBook(book => _system.MassCancel(filter with { Book = book.Number }));
        }
    }

    private long IdOfRow() => _ids.Of(_file.RequiredText(Columns.Id));

    private int Sender(OrderRequest? working) =>
        _file.Text(Columns.Account) is { } account ? _accounts.Of(account) : working?.Account ?? VenueEvent.Nobody;

    /// <summary>Null where the row is refused before it reaches the system.</summary>
    private OrderRequest? NewOrder(long id)
    {
        var order = Overlay(new OrderRequest
        {
            Id = id,
            Account = AccountOfRow(),
            Side = _file.Side ?? throw _file.Missing(Columns.Side),
            Quantity = _file.Count(Columns.Quantity) ?? throw _file.Missing(Columns.Quantity),
            TimeInForce = _file.Type == OrderType.Market ? TimeInForce.Ioc
                : _file.Date(Columns.GoodTill) is null ? TimeInForce.Day
                : TimeInForce.Gtd,
        });
        if (order.Display == 0 && _file.IsIceberg)
        {
            throw _file.Missing(Columns.Display);
        }

        var book = _system.Accounts.Contains(order.Account) ? _books.Find(_file.RequiredText(Columns.Contract)) : Listing.Of(null);
        RefuseIf(book.Cause);
        return book.Book is null ? null : order with { Book = book.Book.Number };
    }

    private OrderRequest Overlay(OrderRequest order)
    {
        var (type, price, stop) = (_file.Type ?? order.Type, _file.Price(Columns.Price), _file.Price(Columns.Stop));

        // A stop order has no limit, so its one price may stand in either column.
        (price, stop) = type == OrderType.Stop && stop is null ? (null, price) : (price, stop);
        return order with
        {
            Side = _file.Side ?? order.Side,
            Type = type,
            Price = price ?? order.Price,
            StopPrice = stop ?? order.StopPrice,
            Quantity = _file.Count(Columns.Quantity) ?? order.Quantity,
            TimeInForce = _file.Tif ?? order.TimeInForce,
            Display = _file.Count(Columns.Display) ?? order.Display,
            GoodTill = _file.Date(Columns.GoodTill) ?? order.GoodTill,
            Trader = _file.Text(Columns.Trader) is { } trader ? 1 + _traders.Of(trader) : order.Trader,
            Cti = byte.CreateSaturating(_file.Count(Columns.Cti) ?? order.Cti),
            Origin = _file.Origin ?? order.Origin,
        };
    }
}
