using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Venue.Accounts;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;
using Touchline.Venue.Nfx.Protections;
using Touchline.Venue.Orders;

namespace Touchline.Venue.Nfx;

// Sections 7 to 10: pre-trade limits, price limits, mass quote protection and self-match prevention.
internal sealed partial class NfxSystem
{
    private const int MostQuotedInstruments = 29;

    public override Cause SetAccount(int account, in AccountTerms terms)
    {
        for (var other = 0; terms.Group > 0 && other < Accounts.All.Length; other++)
        {
            if (other != account && Accounts[other].Terms.Group == terms.Group && Accounts[other].Terms.IsCustomer != terms.IsCustomer)
            {
                return Cause.MixedGroup;
            }
        }

        return base.SetAccount(account, terms);
    }

    /// <summary>Sets mass quote protection for the group that an account is in.</summary>
    public Cause ProtectQuotes(int account, in QuoteProtection setting)
    {
        if (!Accounts.Contains(account))
        {
            return Cause.UnknownAccount;
        }

        var futures = NfxCatalog.Find(setting.Contract.ToString())?.Option is { } option
            ? new Symbol(option.Underlying.Code)
            : setting.Contract;
        _protections.Set(Accounts.GroupOf(account), setting, futures);
        return Cause.None;
    }

    /// <summary>Sets the reference price to one that the exchange judges fair (Section 8(b)).</summary>
    public void SetReference(Book book, Price price)
    {
        var instrument = Instruments[book];
        instrument.Prices.Reference = price;
        Protect(instrument);
        if (instrument.CalDay is { } calDay)
        {
            SetReference(calDay.Book, price);
        }
    }

    /// <summary>Turns a book's price limit off in a volatile market, or on again (Section 8(a)).</summary>
    public void SwitchPriceLimit(Book book, bool on) => Instruments[book].Prices.LimitIsOff = !on;

    protected override Cause CheckRisk(Book book, in OrderRequest order, in OrderRequest replaced)
    {
        var instrument = Instruments[book];
        ref readonly var account = ref Accounts[order.Account];
        var onlyShrinks = order.Price == replaced.Price && order.Quantity <= replaced.Quantity;
        return ChecksAccounts && !account.Terms.Limits.AreSet ? Cause.LimitsNotSet
            : PreTradeRisk.IsThrottled(account, Last.Now) ? Cause.Throttled
            : order.IsQuote && _protections.IsFrozen(Accounts.GroupOf(order.Account), instrument, Last.Now) ? Cause.QuotesFrozen
            : order.Quantity > PreTradeRisk.Room(account, book, replaced) ? Cause.PreTradeLimit
            : !onlyShrinks && PriceLimits.IsBeyond(order, PriceLimits.Band(instrument)) ? Cause.PriceLimit
            : Cause.None;
    }

    protected override void OnPassed(in OrderRequest order) => PreTradeRisk.CountMessage(ref Accounts[order.Account], Last.Now);

    /// <summary>Section 7(b): a quote is taken as far as the limits allow. With no room at all, it is left whole to be refused.</summary>
    protected override int QuotableQuantity(Book book, in OrderRequest quote, in OrderRequest replaced) =>
        Accounts.Contains(quote.Account) && PreTradeRisk.Room(Accounts[quote.Account], book, replaced) is > 0 and var room
            ? (int)Math.Min(quote.Quantity, room)
            : quote.Quantity;

    protected override Cause CheckMassQuote(ReadOnlySpan<OrderRequest> sides)
    {
        Span<int> books = stackalloc int[MostQuotedInstruments];
        var count = 0;
        foreach (var side in sides)
        {
            if (Books.Find(side.Book) is { } book && !Instruments[book].Terms.IsCombination && !books[..count].Contains(side.Book))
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

    private void CountQuoteFill(Instrument instrument, in OrderRequest order, long quantity)
    {
        if (order.IsQuote)
        {
            _protections.OnQuoteFill(Accounts.GroupOf(order.Account), instrument, order, quantity, Last.Now);
        }
    }

    /// <summary>Removes the orders that the protections condemn, once the order or uncross that set them off is complete.</summary>
    private void Protect(Instrument instrument)
    {
        while (_protections.TryTakeTripped(out var tripped))
        {
            var notice = new OrderRequest { Book = instrument.Book.Number, Account = tripped.Account };
            Events.Refuse(notice, tripped.Cause, VenueEventType.QuotesPulled);
            foreach (var (_, slot) in Orders.Quotes)
            {
                ref readonly var quote = ref Orders[slot].Terms;
                if (Accounts.GroupOf(quote.Account) == tripped.Group && QuoteProtections.Covers(tripped.Contract, Instruments[quote.Book]))
                {
                    Selection.Add(slot);
                }
            }

            CancelSelection(tripped.Cause);
        }

        if (instrument.Terms.Kind == InstrumentKind.CalDay)
        {
            CancelBeyondLimit(Instruments[instrument.Legs[0].Book]);
        }
    }

    /// <summary>Rule 201.10(b): NNQ orders that the Cal Day book's reference price leaves beyond the limit are cancelled.</summary>
    private void CancelBeyondLimit(Instrument month)
    {
        var band = PriceLimits.Band(month);
        foreach (var side in (ReadOnlySpan<Side>)[Side.Buy, Side.Sell])
        {
            while (month.Book.Limits(side).First is not 0 and var slot && PriceLimits.IsBeyond(Orders[slot].Terms, band))
            {
                Executions.Cancel(month.Book, slot, Cause.PriceLimit);
            }
        }
    }
}
