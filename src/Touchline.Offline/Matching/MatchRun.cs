using Touchline.Market;
using Touchline.Output;
using Touchline.Output.Records;
using Touchline.Venue;
using Touchline.Venue.Accounts;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx;

namespace Touchline.Offline.Matching;

/// <summary>Takes an order file through a trading system, row by row. This part moves the clock and runs the market.</summary>
internal sealed partial class MatchRun
{
    private readonly OrderIds _ids = new();
    private readonly Numbering _accounts = new(), _traders = new(), _groups = new();
    private readonly bool _checksAccounts;
    private readonly OrderFile _file;
    private readonly TradingSystem _system;
    private readonly MatchPrinter _printer;
    private readonly BookOpener _books;
    private (long Count, string? First) _late;

    public MatchRun(MatchSetup setup, OrderFile file, RecordPrinter records)
    {
        (_file, _checksAccounts) = (file, setup.Options.ChecksAccounts);
        _printer = new MatchPrinter(records, _ids, _accounts);
        _printer.System = _system = setup.Exchange == Exchange.Nfx
            ? new NfxSystem(_printer, setup.Options)
            : new NadexSystem(_printer, setup.Options);
        _books = new BookOpener(setup, _system, file);
    }

    public void ToEnd()
    {
        var rows = 0L;
        try
        {
            for (; _file.Next(); rows++)
            {
                ApplyRow();
            }
        }
        finally
        {
            SendQuotes();
        }

        foreach (var book in _books.All)
        {
            _printer.PrintResting(book);
        }

        if (_late.Count > 0)
        {
            Messages.Warning(
                $"rows stamped before the row above them were taken at its time: {_late.Count:N0}, the first at {_late.First}.");
        }

        _printer.PrintSummary(rows);
    }

    private void ApplyRow()
    {
        var (action, time) = (_file.Action, _file.Time(Columns.Time) ?? _system.Last.Now);
        if (action != RowAction.Quote || time > _system.Last.Now || (_quotes is [var first, ..] && first.Account != AccountOfRow()))
        {
            SendQuotes();
            _ids.Sweep(_system);
        }

        _late = time < _system.Last.Now ? (_late.Count + 1, _late.First ?? _file.Place) : _late;
        _system.Advance(time);
        _printer.Action = action;
        Action apply = action switch
        {
            RowAction.New => Submit,
            RowAction.Cancel => Cancel,
            RowAction.Replace => Replace,
            RowAction.Quote => Quote,
            RowAction.Kill => Kill,
            RowAction.Account => SetAccount,
            RowAction.List => () => RefuseIf(_books.List(_file.RequiredText(Columns.Contract)).Cause),
            RowAction.Clock => () => _ = _file.RequiredText(Columns.Time),
            RowAction.Open => () => SetPhase(Phase.Open),
            RowAction.Halt => () => SetPhase(Phase.Halted),
            RowAction.Expire => () => WithBook(book => RefuseIf(_system.SetPhase(book, Phase.Expired))),
            _ => NfxAction(action),
        };
        apply();
    }

    /// <summary>A row without a contract is for the whole market.</summary>
    private void SetPhase(Phase phase)
    {
        if (_file.Text(Columns.Contract) is not null)
        {
            WithBook(book => RefuseIf(_system.SetPhase(book, phase)));
            return;
        }

        _books.OnMarketPhase(phase);
        foreach (var book in _books.All.Where(book => book.Phase != Phase.Expired))
        {
            RefuseIf(_system.SetPhase(book, phase), book.Name);
        }
    }

    private void SetAccount()
    {
        var settings = _file.Settings(_system is NadexSystem
            ? ["market-maker"]
            : ["order-limit", "working-limit", "daily-limit", "messages-per-second", "group", "self-match", "customer", "eligible", "clearer"]);
        RefuseIf(_system.SetAccount(_accounts.Of(_file.RequiredText(Columns.Account)), new AccountTerms
        {
            IsMarketMaker = settings.Has("market-maker"),
            Limits = new(
                settings.Count("order-limit"), settings.Count("working-limit"), settings.Count("daily-limit"),
                settings.Count("messages-per-second")),
            Group = settings.Text("group") is { } group ? 1 + _groups.Of(group) : 0,
            SelfMatch = settings.Read("self-match", Values.Choice<SelfMatch>) ?? SelfMatch.Allow,
            IsCustomer = settings.Has("customer"),
            IsEligible = settings.Has("eligible"),
            Clearer = settings.Read("clearer", ShortName) ?? default,
        }));

        static Symbol ShortName(string name) =>
            Symbol.TryCreate(System.Text.Encoding.UTF8.GetBytes(name), out var symbol)
                ? symbol
                : throw new FormatException("Use at most 24 bytes.");
    }

    private int AccountOfRow() => _accounts.Of(_checksAccounts ? _file.RequiredText(Columns.Account) : _file.Text(Columns.Account) ?? "");

    /// <summary>The book that the row names. Where there is none, the row is refused.</summary>
    private Book? BookOfRow()
    {
        var listing = _books.Find(_file.RequiredText(Columns.Contract));
        RefuseIf(listing.Cause);
        return listing.Book;
    }

    private void WithBook(Action<Book> apply)
    {
        if (BookOfRow() is { } book)
        {
            apply(book);
        }
    }

    /// <summary>Reports a refusal that the system gives no event for.</summary>
    private void RefuseIf(Cause cause, string? contract = null)
    {
        if (cause != Cause.None)
        {
            _printer.PrintRefusal(cause, contract ?? _file.Text(Columns.Contract), _file.Text(Columns.Id), _file.Text(Columns.Account));
        }
    }
}
