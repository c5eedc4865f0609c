using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx;

/// <summary>Applies pre-trade limits, price limits and mass quote protection (Chapter IV, Sections 7 to 9).</summary>
internal sealed class RiskControls(TradingSystem system, InstrumentTable instruments)
{
    private const int MostQuotedInstruments = 29;

    public QuoteProtections Quotes { get; } = new();

    /// <summary>Sets mass quote protection for the group that an account is in.</summary>
    public Cause ProtectQuotes(int account, in QuoteProtection setting)
    {
        if (!system.Accounts.Contains(account))
        {
            return Cause.UnknownAccount;
        }

        var futures = NfxCatalog.Find(setting.Contract.ToString())?.Option is { } option
            ? new Symbol(option.Underlying.Code)
            : setting.Contract;
        Quotes.Set(system.Accounts.GroupOf(account), setting, futures);
        return Cause.None;
    }

    /// <summary>Sets the reference price to one that the exchange judges fair (Section 8(b)).</summary>
    public void SetReference(Book book, Price price)
    {
        var instrument = instruments[book];
        instrument.Prices.Reference = price;
        Enforce(instrument);
        if (instrument.CalDay is { } calDay)
        {
            SetReference(calDay.Book, price);
        }
    }

    /// <summary>Turns a book's price limit off in a volatile market, or on again (Section 8(a)).</summary>
    public void SwitchPriceLimit(Book book, bool on) => instruments[book].Prices.LimitIsOff = !on;

    public Cause Check(Book book, in OrderRequest order, in OrderRequest replaced)
    {
        var instrument = instruments[book];
        ref readonly var account = ref system.Accounts[order.Account];
        var onlyShrinks = order.Price == replaced.Price && order.Quantity <= replaced.Quantity;
        return system.ChecksAccounts && !account.Terms.Limits.AreSet ? Cause.LimitsNotSet
            : PreTradeRisk.IsThrottled(account, system.Last.Now) ? Cause.Throttled
            : order.IsQuote && Quotes.IsFrozen(system.Accounts.GroupOf(order.Account), instrument, system.Last.Now) ? Cause.QuotesFrozen
            : order.Quantity > PreTradeRisk.Room(account, book, replaced) ? Cause.PreTradeLimit
            : !onlyShrinks && PriceLimits.IsBeyond(order, PriceLimits.Band(instrument)) ? Cause.PriceLimit
            : Cause.None;
    }

    public Cause CheckMassQuote(ReadOnlySpan<OrderRequest> sides)
    {
        Span<int> books = stackalloc int[MostQuotedInstruments];
        var count = 0;
        foreach (var side in sides)
        {
            if (system.Books.Find(side.Book) is { } book && !instruments[book].Terms.IsCombination && !books[..count].Contains(side.Book))
            {
                if (count == MostQuotedInstruments)
                {
                    return Cause.TooManyQuotes;
                }

                books[count++] = side.Book;
            }
        }

        return Cause.None;
    }

    public void CountQuoteFill(Instrument instrument, in OrderRequest order, long quantity)
    {
        if (order.IsQuote)
        {
            Quotes.OnQuoteFill(system.Accounts.GroupOf(order.Account), instrument, order, quantity, system.Last.Now);
        }
    }

    /// <summary>Cancels the quotes and orders that a protection was tripped for, once the order or uncross that tripped it is complete.</summary>
    public void Enforce(Instrument instrument)
    {
        while (Quotes.TryTakeTripped(out var tripped))
        {
            var notice = new OrderRequest { Book = instrument.Book.Number, Account = tripped.Account };
            system.Events.Refuse(notice, tripped.Cause, VenueEventType.QuotesPulled);
            foreach (var (_, slot) in system.Orders.Quotes)
            {
                ref readonly var quote = ref system.Orders[slot].Terms;
                if (system.Accounts.GroupOf(quote.Account) == tripped.Group && QuoteProtections.Covers(tripped.Contract, instruments[quote.Book]))
                {
                    system.Selection.Add(slot);
                }
            }

            system.CancelSelection(tripped.Cause);
        }

        if (instrument.Terms.Kind == InstrumentKind.CalDay)
        {
            CancelBeyondLimit(instruments[instrument.Legs[0].Book]);
        }
    }

    /// <summary>Rule 201.10(b): NNQ orders that the Cal Day book's reference price leaves beyond the limit are cancelled.</summary>
    private void CancelBeyondLimit(Instrument month)
    {
        var band = PriceLimits.Band(month);
        foreach (var side in (ReadOnlySpan<Side>)[Side.Buy, Side.Sell])
        {
            while (month.Book.Limits(side).First is not 0 and var slot && PriceLimits.IsBeyond(system.Orders[slot].Terms, band))
            {
                system.Executions.Cancel(month.Book, slot, Cause.PriceLimit);
            }
        }
    }
}
