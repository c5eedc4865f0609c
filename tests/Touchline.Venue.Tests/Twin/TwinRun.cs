using System.Buffers;
using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Tests;

/// <summary>One seeded session of a trading system beside its twin, checked after every command.</summary>
internal sealed class TwinRun : IVenueSink
{
    private static readonly Symbol Contract = new("X");
    private static readonly QuoteProtection Protection = new(Contract, IntervalSeconds: 20, Quantity: 25, FrozenSeconds: 5);

    private readonly List<VenueEvent> _events = [];
    private readonly Dictionary<long, (long Lots, bool IsPostOnly)> _ledger = [];
    private readonly VenueOptions _options;
    private readonly NaiveVenue _twin;
    private readonly RandomCommands _commands;
    private TradingSystem _system;

    public TwinRun(Exchange exchange, int seed)
    {
        var accounts = Enumerable.Range(0, RandomCommands.Accounts).Select(number => new AccountTerms
        {
            IsMarketMaker = number > 0,
            Group = number is 1 or 2 or 3 ? 1 : 0,
            SelfMatch = (SelfMatch)(number % 3),
            Limits = new(Order: 50, Working: number == 4 ? 60 : 1000, Daily: number == 0 ? 1500 : 100_000),
        }).ToArray();
        var books = Enumerable.Range(0, RandomCommands.Books).Select(number => BookOf(exchange, number)).ToArray();
        _options = new VenueOptions { Orders = seed % 4 == 0 ? 24 : 256, Books = books.Length, Accounts = accounts.Length, Trades = 16 };
        _twin = new NaiveVenue(exchange, _options.Orders, accounts, books, RandomCommands.Today)
        {
            Now = Timestamp.Parse("2019-11-05T14:00:00Z"),
            Protected = (exchange == Exchange.Nfx ? 5 : -1, Protection),
        };
        _commands = new RandomCommands(seed, exchange, _twin);
        _system = NewSystem(exchange);
        _system.Phases.Advance(_twin.Now);
        foreach (var book in books)
        {
            _ = _system is NfxSystem nfx
                ? nfx.Listings.List($"{book.Number}", book.Terms, new InstrumentTerms(Contract) { PriceLimit = book.PriceLimit })
                : ((NadexSystem)_system).Open($"{book.Number}", book.Terms);
        }

        Assert.All(accounts.Index(), account => Assert.Equal(Cause.None, _system.SetAccount(account.Index, account.Item)));
        (_system as NfxSystem)?.Risk.ProtectQuotes(5, Protection);
    }

    /// <summary>Every kind of event so far, so that a test can tell that its commands reached each rule.</summary>
    public HashSet<(VenueEventType, Cause)> Seen { get; } = [];

    public void Accept(in VenueEvent venueEvent)
    {
        _events.Add(venueEvent);
        Seen.Add((venueEvent.Type, venueEvent.Cause));
        Account(venueEvent);
    }

    public void Step()
    {
        _commands.SendNext(_system);
        if (!_events.SequenceEqual(_twin.Events))
        {
            Assert.Fail($"The twin gave\n{string.Join('\n', _twin.Events)}\nbut the system gave\n{string.Join('\n', _events)}");
        }

        _events.Clear();
        _twin.Events.Clear();
        foreach (var book in _system.Books.All)
        {
            var (bid, offer) = (book!.Best(Side.Buy).Price, book.Best(Side.Sell).Price);
            Assert.True(book.Phase != Phase.Open || offer.IsNone || bid < offer, "An open book rests crossed.");
        }
    }

    /// <summary>Compares the whole books, then goes on with a system loaded from a snapshot.</summary>
    public void AuditAndReload()
    {
        var resting = _system.Books.All.ToArray().SelectMany(book => book!.Resting()).ToList();
        Assert.Equal(_ledger.Count, resting.Count);
        Assert.True(resting.TrueForAll(order => _ledger[order.Terms.Id].Lots == order.Terms.Quantity), "Quantity is not conserved.");
        var depth = new DepthLevel[(2 * RandomCommands.Reach) + 1];
        foreach (var (book, side) in _system.Books.All.ToArray().SelectMany(book => new[] { (book!, Side.Buy), (book!, Side.Sell) }))
        {
            var levels = _twin.Queue(book.Number, side).Where(order => !order.Terms.Price.IsNone).GroupBy(order => order.Terms.Price);
            Assert.Equal(levels.Select(level =>
                new DepthLevel(level.Key, level.Sum(order => order.Shown), level.Count())), depth[..book.Depth(side, depth)]);
        }

        var snapshot = new ArrayBufferWriter<byte>();
        _system.Save(snapshot);
        _system = NewSystem(_system.Exchange);
        _system.Load(snapshot.WrittenSpan);
    }

    private static NaiveBook BookOf(Exchange exchange, int number)
    {
        var highest = RandomCommands.Tick * (number == 2 ? 3 : RandomCommands.Reach);
        var algorithm = exchange == Exchange.Nfx && number == 1 ? Algorithm.ProRata : Algorithm.PriceTime;
        var limit = exchange == Exchange.Nfx && number == 0 ? RandomCommands.Tick * 3 : Price.None;
        return new NaiveBook(
            number, new BookTerms(RandomCommands.Tick) { Lowest = -highest, Highest = highest, Algorithm = algorithm }, limit);
    }

    private TradingSystem NewSystem(Exchange exchange) =>
        exchange == Exchange.Nfx ? new NfxSystem(this, _options) : new NadexSystem(this, _options);

    /// <summary>Follows each order's lots through the events alone.</summary>
    private void Account(in VenueEvent venueEvent)
    {
        switch (venueEvent.Type)
        {
            case VenueEventType.Accepted or VenueEventType.Replaced:
                _ledger[venueEvent.Id] = (venueEvent.Quantity, _system.Find(venueEvent.Id)!.Value.IsPostOnly);
                break;
            case VenueEventType.Cancelled:
                Take(venueEvent.Id, venueEvent.Quantity, remaining: 0);
                break;
            case VenueEventType.Trade:
                Assert.False(_ledger[venueEvent.Id].IsPostOnly && _ledger[venueEvent.ContraId].IsPostOnly, "Two post-only orders traded.");
                Take(venueEvent.Id, venueEvent.Quantity, venueEvent.Remaining);
                Take(venueEvent.ContraId, venueEvent.Quantity, venueEvent.ContraRemaining);
                break;
        }
    }

    private void Take(long id, long lots, long remaining)
    {
        Assert.True(_ledger.Remove(id, out var order) && lots > 0 && remaining >= 0
            && order.Lots - lots == remaining, "Quantity is not conserved.");
        if (remaining > 0)
        {
            _ledger[id] = order with { Lots = remaining };
        }
    }
}
