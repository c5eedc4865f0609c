using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Books;
using Touchline.Venue.Nfx;
using Touchline.Venue.Nfx.Trades;

namespace Touchline.Offline.Matching;

/// <summary>Applies the rows that only NFX has rules for.</summary>
internal sealed class NfxRows(MatchContext context, OrderFile file)
{
    private Price PriceOfRow => file.Price(Columns.Price) ?? throw file.Missing(Columns.Price);

    private Side SideOfRow => file.Side ?? throw file.Missing(Columns.Side);

    private int QuantityOfRow => file.Count(Columns.Quantity) ?? throw file.Missing(Columns.Quantity);

    public Action ActionOf(RowAction action) => context.System is not NfxSystem nfx
        ? throw file.Error($"Nadex has no action '{Words<RowAction>.Of(action)}'", "Use --venue nfx, or remove the row.")
        : action switch
        {
            RowAction.Rfq => () => context.WithBook(book => nfx.RequestQuote(book, SideOfRow, QuantityOfRow)),
            RowAction.PreOpen => () => context.SetPhase(Phase.PreOpen),
            RowAction.Close => () => context.SetPhase(Phase.PostClose),
            RowAction.Suspend => () => context.WithBook(book => context.RefuseIf(nfx.Day.Suspend(book))),
            RowAction.Settle => () => context.WithBook(book => nfx.Day.Settle(book, PriceOfRow, TradeDateOfRow(nfx))),
            RowAction.Reference => () => context.WithBook(book => nfx.Risk.SetReference(book, PriceOfRow)),
            RowAction.PriceLimit => () => context.WithBook(book => nfx.Risk.SwitchPriceLimit(book, SwitchesOn())),
            RowAction.Protect => () => Protect(nfx),
            RowAction.Bust or RowAction.Adjust => () => Review(nfx, action == RowAction.Bust ? Price.None : PriceOfRow),
            RowAction.Average => () => context.WithBook(book => Average(nfx, book)),
            _ => () => context.WithBook(book => Report(nfx, book, OffBookKind.Block + (byte)(action - RowAction.Block))),
        };

    private DateOnly TradeDateOfRow(NfxSystem nfx) => file.Settings("date").Read("date", Values.Date) switch
    {
        null => nfx.Session.TradeDate,
        { } date when date <= nfx.Session.TradeDate => date,
        { } date => throw file.Error($"the trade date {date:O} has not begun", "Correct the date or the time."),
    };

    private bool SwitchesOn() => file.Settings("on", "off") is var settings && settings.Has("on") != settings.Has("off")
        ? settings.Has("on")
        : throw file.Error("the row does not say which way to switch", "Write on or off in the column settings.");

    private void Protect(NfxSystem nfx)
    {
        var settings = file.Settings("interval", "quantity", "delta", "freeze", "futures");
        var account = context.Accounts.Of(file.RequiredText(Columns.Account));
        var contract = context.Books.SymbolOf(file.RequiredText(Columns.Contract));
        var interval = (int)settings.Required("interval", seconds => Values.Integer(seconds, 0, int.MaxValue));
        var setting = new QuoteProtection(
            contract ?? default, interval, settings.Count("quantity"), settings.Count("delta"), settings.Count("freeze"),
            settings.Has("futures"));
        context.RefuseIf(contract is null ? Cause.UnknownContract : nfx.Risk.ProtectQuotes(account, setting));
    }

    /// <summary>The row's side is its own account's.</summary>
    private void Report(NfxSystem nfx, Book book, OffBookKind kind)
    {
        var (own, other) = (context.Accounts.Of(file.RequiredText(Columns.Account)), context.Accounts.Of(file.RequiredText(Columns.Counterparty)));
        var (buyer, seller) = SideOfRow == Side.Buy ? (own, other) : (other, own);
        nfx.OffBook.Report(
            new(kind, context.IdOfRow(), book.Number, buyer, seller, PriceOfRow, QuantityOfRow, file.Time(Columns.Executed) ?? nfx.Last.Now));
    }

    private void Review(NfxSystem nfx, Price adjusted)
    {
        var settings = file.Settings("trade", "market", "by");
        nfx.Reviews.Review(
            settings.Required("trade", number => Values.Integer(number, 1, long.MaxValue)),
            settings.Required("market", Price.Parse),
            adjusted,
            settings.Read("by", Values.Choice<Requester>) ?? Requester.Exchange);
    }

    private void Average(NfxSystem nfx, Book book) =>
        nfx.Reviews.Average(context.AccountOfRow(), book, SideOfRow, file.Text(Columns.Id) is null ? null : context.IdOfRow());
}
