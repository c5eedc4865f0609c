using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Nfx;
using Touchline.Venue.Nfx.Protections;
using Touchline.Venue.Nfx.Trades;
using Touchline.Venue.Orders;

namespace Touchline.Offline.Matching;

// Rows that only NFX has rules for.
internal sealed partial class MatchRun
{
    private Price PriceOfRow => _file.Price(Columns.Price) ?? throw _file.Missing(Columns.Price);

    private Side SideOfRow => _file.Side ?? throw _file.Missing(Columns.Side);

    private int QuantityOfRow => _file.Count(Columns.Quantity) ?? throw _file.Missing(Columns.Quantity);

    private Action NfxAction(RowAction action) => _system is not NfxSystem nfx
        ? throw _file.Error($"Nadex has no action '{Words<RowAction>.Of(action)}'", "Use --venue nfx, or remove the row.")
        : action switch
        {
            RowAction.Rfq => () => WithBook(book => nfx.RequestQuote(book, SideOfRow, QuantityOfRow)),
            RowAction.PreOpen => () => SetPhase(Phase.PreOpen),
            RowAction.Close => () => SetPhase(Phase.PostClose),
            RowAction.Suspend => () => WithBook(book => RefuseIf(nfx.Suspend(book))),
            RowAction.Settle => () => WithBook(book => nfx.Settle(book, PriceOfRow, TradeDateOfRow(nfx))),
            RowAction.Reference => () => WithBook(book => nfx.SetReference(book, PriceOfRow)),
            RowAction.PriceLimit => () => WithBook(book => nfx.SwitchPriceLimit(book, SwitchesOn())),
            RowAction.Protect => () => Protect(nfx),
            RowAction.Bust or RowAction.Adjust => () => Review(nfx, action == RowAction.Bust ? Price.None : PriceOfRow),
            RowAction.Average => () => WithBook(book => Average(nfx, book)),
            _ => () => WithBook(book => Report(nfx, book, OffBookKind.Block + (byte)(action - RowAction.Block))),
        };

    private DateOnly TradeDateOfRow(NfxSystem nfx) => _file.Settings("date").Read("date", Values.Date) switch
    {
        null => nfx.Session.TradeDate,
        { } date when date <= nfx.Session.TradeDate => date,
        { } date => throw _file.Error($"the trade date {date:O} has not begun", "Correct the date or the time."),
    };

    private bool SwitchesOn() => _file.Settings("on", "off") is var settings && settings.Has("on") != settings.Has("off")
        ? settings.Has("on")
        : throw _file.Error("the row does not say which way to switch", "Write on or off in the column settings.");

    private void Protect(NfxSystem nfx)
    {
        var settings = _file.Settings("interval", "quantity", "delta", "freeze", "futures");
        var account = _accounts.Of(_file.RequiredText(Columns.Account));
        var contract = _books.SymbolOf(_file.RequiredText(Columns.Contract));
        var interval = (int)settings.Required("interval", seconds => Values.Integer(seconds, 0, int.MaxValue));
        var setting = new QuoteProtection(
            contract ?? default, interval, settings.Count("quantity"), settings.Count("delta"), settings.Count("freeze"),
            settings.Has("futures"));
        RefuseIf(contract is null ? Cause.UnknownContract : nfx.ProtectQuotes(account, setting));
    }

    /// <summary>The row's side is its own account's.</summary>
    private void Report(NfxSystem nfx, Book book, OffBookKind kind)
    {
        var (own, other) = (_accounts.Of(_file.RequiredText(Columns.Account)), _accounts.Of(_file.RequiredText(Columns.Counterparty)));
        var (buyer, seller) = SideOfRow == Side.Buy ? (own, other) : (other, own);
        nfx.OffBook.Report(
            new(kind, IdOfRow(), book.Number, buyer, seller, PriceOfRow, QuantityOfRow, _file.Time(Columns.Executed) ?? nfx.Last.Now));
    }

    private void Review(NfxSystem nfx, Price adjusted)
    {
        var settings = _file.Settings("trade", "market", "by");
        nfx.Reviews.Review(
            settings.Required("trade", number => Values.Integer(number, 1, long.MaxValue)),
            settings.Required("market", Price.Parse),
            adjusted,
            settings.Read("by", Values.Choice<Petitioner>) ?? Petitioner.Exchange);
    }

    private void Average(NfxSystem nfx, Book book) =>
        nfx.Reviews.Average(AccountOfRow(), book, SideOfRow, _file.Text(Columns.Id) is null ? null : IdOfRow());
}
