namespace Touchline.Venue.Matching;

/// <summary>Enters quotes: orders of which an account has at most one on each side of a book.</summary>
internal sealed class QuoteEntry(TradingSystem system)
{
    /// <summary>
    /// Enters a quote or a mass quote. Each side takes the place of its account's quote on that side of its book, or withdraws it
    /// with a quantity of zero. Each side is accepted or refused alone, and a refused one leaves the old quote standing.
    /// </summary>
    public void Enter(ReadOnlySpan<OrderRequest> sides)
    {
        var cause = system.CheckMassQuote(sides);
        for (var at = 0; at < sides.Length; at++)
        {
            if (cause != Cause.None)
            {
                system.Events.Refuse(sides[at], cause);
            }
            else if (at + 1 < sides.Length && AreTwoSides(sides[at], sides[at + 1]) && CrossesOwnQuote(sides[at]))
            {
                // The new price would cross the account's old quote on the other side, so that side is replaced first.
                Enter(sides[at + 1]);
                Enter(sides[at++]);
            }
            else
            {
                Enter(sides[at]);
            }
        }
    }

    public bool CrossesOwnQuote(in OrderRequest quote) =>
        system.Orders.FindQuote(quote.Account, quote.Book, quote.Side.Opposite()) is not 0 and var other
        && !quote.Price.IsNone
        && quote.Reaches(system.Orders[other].Terms.Price);

    private static bool AreTwoSides(in OrderRequest one, in OrderRequest other) =>
        (one.Account, one.Book) == (other.Account, other.Book) && one.Side != other.Side;

    private void Enter(OrderRequest quote)
    {
        if (system.Books.Find(quote.Book) is not { } book)
        {
            system.Events.Refuse(quote, Cause.UnknownContract);
            return;
        }

        var old = system.Orders.FindQuote(quote.Account, quote.Book, quote.Side);
        if (quote.Quantity == 0)
        {
            _ = old == 0 ? Cause.None : system.CancelIfAllowed(old, Cause.Requested);
            return;
        }

        var replaced = old == 0 ? new OrderRequest() : system.Orders[old].Terms;
        var taken = quote with { IsQuote = true, Quantity = system.QuotableQuantity(book, quote, replaced) };
        var cause = system.Orders.Find(quote.Id) is not 0 and var sameId && sameId != old ? Cause.DuplicateId
            : system.Orders.IsFull && old == 0 ? Cause.Capacity
            : CrossesOwnQuote(quote) ? Cause.CrossedQuote
            : system.Check(book, taken, replaced);
        if (cause != Cause.None)
        {
            system.Events.Refuse(quote, cause);
            return;
        }

        if (old != 0)
        {
            system.Executions.Cancel(book, old, Cause.Requoted);
        }

        system.Enter(book, system.Executions.Accept(book, taken));
    }
}
