using Touchline.Output.Records;
using Touchline.Venue;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx;

namespace Touchline.Offline.Matching;

/// <summary>An order file and its trading system, with the look-ups that turn the names in the current row into the system's numbers.</summary>
internal sealed class MatchContext
{
    public MatchContext(MatchSetup setup, OrderFile file, RecordPrinter records)
    {
        (File, Printer) = (file, new MatchPrinter(records, Ids, Accounts));
        Printer.System = System = setup.Exchange == Exchange.Nfx ? new NfxSystem(Printer, setup.Options) : new NadexSystem(Printer, setup.Options);
        Books = new BookOpener(setup, System, file);
    }

    public OrderFile File { get; }

    public TradingSystem System { get; }

    public MatchPrinter Printer { get; }

    public BookOpener Books { get; }

    public OrderIds Ids { get; } = new();

    public Numbering Accounts { get; } = new();

    /// <summary>A row without a contract is for the whole market.</summary>
    public void SetPhase(Phase phase)
    {
        if (File.Text(Columns.Contract) is not null)
        {
            WithBook(book => RefuseIf(System.Phases.SetPhase(book, phase)));
            return;
        }

        Books.OnMarketPhase(phase);
        foreach (var book in Books.All.Where(book => book.Phase != Phase.Expired))
        {
            RefuseIf(System.Phases.SetPhase(book, phase), book.Name);
        }
    }

    public int AccountOfRow() => Accounts.Of(System.ChecksAccounts ? File.RequiredText(Columns.Account) : File.Text(Columns.Account) ?? "");

    /// <summary>The book that the row names. Where there is none, the row is refused.</summary>
    public Book? BookOfRow()
    {
        var listing = Books.Find(File.RequiredText(Columns.Contract));
        RefuseIf(listing.Cause);
        return listing.Book;
    }

    public void WithBook(Action<Book> apply)
    {
        if (BookOfRow() is { } book)
        {
            apply(book);
        }
    }

    /// <summary>Reports a refusal that the system gives no event for.</summary>
    public void RefuseIf(Cause cause, string? contract = null)
    {
        if (cause != Cause.None)
        {
            Printer.PrintRefusal(cause, contract ?? File.Text(Columns.Contract), File.Text(Columns.Id), File.Text(Columns.Account));
        }
    }

    public long IdOfRow() => Ids.Of(File.RequiredText(Columns.Id));
}
