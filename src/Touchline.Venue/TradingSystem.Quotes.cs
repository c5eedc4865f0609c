using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Matching;
using Touchline.Venue.Orders;

namespace Touchline.Venue;

// Quotes: orders of which an account has at most one on each side of a book.
internal abstract partial class TradingSystem
{
    /// <summary>
    /// Enters a quote or a mass quote. Each side takes the place of its account's quote on that side of its book, or withdraws it
    /// with a quantity of zero. Each side is accepted or refused alone, and a refused one leaves the old quote standing.
    /// </summary>
    public void Quote(ReadOnlySpan<OrderRequest> sides)
    {
        var cause = CheckMassQuote(sides);
        for (var at = 0; at < sides.Length; at++)
        {
            if (cause != Cause.None)
            {
                Events.Refuse(sides[at], cause);
            }
            else if (at + 1 < sides.Length && AreTwoSides(sides[at], sides[at + 1]) && CrossesOwnQuote(sides[at]))
            {
                // The quote moves past its old other side, which must get out of the way first.
                Quote(sides[at + 1]);
                Quote(sides[at++]);
            }
            else
            {
                Quote(sides[at]);
            }
        }
    }

    protected virtual Cause CheckMassQuote(ReadOnlySpan<OrderRequest> sides) => Cause.None;

    /// <summary>How much of a quote the exchange would take.</summary>
    protected virtual int QuotableQuantity(Book book, in OrderRequest quote, in OrderRequest replaced) => quote.Quantity;

    private static bool AreTwoSides(in OrderRequest one, in OrderRequest other) =>
        (one.Account, one.Book) == (other.Account, other.Book) && one.Side != other.Side;

    private bool CrossesOwnQuote(in OrderRequest quote) =>
        Orders.FindQuote(quote.Account, quote.Book, quote.Side.Opposite()) is not 0 and var other
        && !quote.Price.IsNone
        && quote.Reaches(Orders[other].Terms.Price);

    private void Quote(OrderRequest quote)
    {
        if (Books.Find(quote.Book) is not { } book)
        {
            Events.Refuse(quote, Cause.UnknownContract);
            return;
        }

        var old = Orders.FindQuote(quote.Account, quote.Book, quote.Side);
        if (quote.Quantity == 0)
        {
            _ = old == 0 ? Cause.None : CancelIfAllowed(old, Cause.Requested);
            return;
        }

        var replaced = old == 0 ? NoOrder : Orders[old].Terms;
        var taken = quote with { IsQuote = true, Quantity = QuotableQuantity(book, quote, replaced) };
        var cause = Orders.Find(quote.Id) is not 0 and var namesake && namesake != old ? Cause.DuplicateId
            : Orders.IsFull && old == 0 ? Cause.Capacity
            : CrossesOwnQuote(quote) ? Cause.CrossedQuote
            : Check(book, taken, replaced);
        if (cause != Cause.None)
        {
            Events.Refuse(quote, cause);
            return;
        }

        if (old != 0)
        {
            Executions.Cancel(book, old, Cause.Requoted);
        }

        Enter(book, Executions.Accept(book, taken));
    }
}
