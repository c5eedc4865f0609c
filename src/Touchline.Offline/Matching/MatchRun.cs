using Touchline.Market;
using Touchline.Output;
using Touchline.Output.Records;
using Touchline.Venue;
using Touchline.Venue.Matching;
using Touchline.Venue.Nadex;

namespace Touchline.Offline.Matching;

/// <summary>Takes an order file through a trading system, row by row.</summary>
internal sealed class MatchRun
{
    private readonly Numbering _groups = new();
    private readonly MatchContext _context;
    private readonly OrderRows _orders;
    private readonly NfxRows _nfx;
    private readonly OrderFile _file;
    private readonly TradingSystem _system;
    private (long Count, string? First) _late;

    public MatchRun(MatchSetup setup, OrderFile file, RecordPrinter records)
    {
        _context = new MatchContext(setup, file, records);
        (_file, _system, _orders, _nfx) = (file, _context.System, new OrderRows(_context, file, _context.System), new NfxRows(_context, file));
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
            _orders.SendQuotes();
        }

        foreach (var book in _context.Books.All)
        {
            _context.Printer.PrintResting(book);
        }

        if (_late.Count > 0)
        {
            Messages.Warning(
                $"rows stamped before the row above them were taken at its time: {_late.Count:N0}, the first at {_late.First}.");
        }

        _context.Printer.PrintSummary(rows);
    }

    private void ApplyRow()
    {
        var (action, time) = (_file.Action, _file.Time(Columns.Time) ?? _system.Last.Now);
        if (action != RowAction.Quote || time > _system.Last.Now || (_orders.QuotingAccount is { } account && account != _context.AccountOfRow()))
        {
            _orders.SendQuotes();
            _context.Ids.Sweep(_system);
        }

        _late = time < _system.Last.Now ? (_late.Count + 1, _late.First ?? _file.Place) : _late;
        _system.Phases.Advance(time);
        _context.Printer.Action = action;
        Action apply = action switch
        {
            RowAction.New => _orders.Submit,
            RowAction.Cancel => _orders.Cancel,
            RowAction.Replace => _orders.Replace,
            RowAction.Quote => _orders.Quote,
            RowAction.Kill => _orders.Kill,
            RowAction.Account => SetAccount,
            RowAction.List => () => _context.RefuseIf(_context.Books.List(_file.RequiredText(Columns.Contract)).Cause),
            RowAction.Clock => () => _ = _file.RequiredText(Columns.Time),
            RowAction.Open => () => _context.SetPhase(Phase.Open),
            RowAction.Halt => () => _context.SetPhase(Phase.Halted),
            RowAction.Expire => () => _context.WithBook(book => _context.RefuseIf(_system.Phases.SetPhase(book, Phase.Expired))),
            _ => _nfx.ActionOf(action),
        };
        apply();
    }

    private void SetAccount()
    {
        var settings = _file.Settings(_system is NadexSystem
            ? ["market-maker"]
            : ["order-limit", "working-limit", "daily-limit", "messages-per-second", "group", "self-match", "customer", "eligible", "clearer"]);
        _context.RefuseIf(_system.SetAccount(_context.Accounts.Of(_file.RequiredText(Columns.Account)), new AccountTerms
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
}
