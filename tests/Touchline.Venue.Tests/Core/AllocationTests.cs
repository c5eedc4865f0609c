using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx;
using Touchline.Venue.Nfx.Listings;

namespace Touchline.Venue.Tests;

// A collection that another test sets off counts this thread's unused allocation buffer as allocated.
[CollectionDefinition(nameof(AllocationTests), DisableParallelization = true)]
[Collection(nameof(AllocationTests))]
public sealed class AllocationTests
{
    [Theory]
    [InlineData("Nadex")]
    [InlineData("Nfx")]
    public void Orders_allocate_nothing_even_as_the_books_grow(string exchange)
    {
        // The first system warms the runtime up; the second starts empty.
        Allocated(Enum.Parse<Exchange>(exchange), commands: 100_000);

        Assert.Equal(0, Allocated(Enum.Parse<Exchange>(exchange), commands: 100_000));
    }

    private static long Allocated(Exchange exchange, int commands)
    {
        var (sink, random, options) = (new TradeCounter(), new Random(7), Desk.Small with { Orders = commands });
        TradingSystem system = exchange == Exchange.Nfx ? WithNfxBooks(new NfxSystem(sink, options)) : new NadexSystem(sink, options);
        (system as NadexSystem)?.Open("X", new BookTerms(Desk.P(0.01m)));
        GC.Collect();
        var before = Heap.AllocatedByThisThread();
        for (var id = 1; id <= commands; id++)
        {
            system.Phases.Advance(system.Last.Now.AddNanos(100 * Timestamp.NanosPerMillisecond));
            Send(system, random, id);
        }

        var allocated = Heap.AllocatedByThisThread() - before;
        Assert.True(sink.Trades > commands / 50, "Too few orders traded to show anything.");
        return allocated;
    }

    private static NfxSystem WithNfxBooks(NfxSystem system)
    {
        system.Phases.Advance(Timestamp.Parse("2019-11-05T14:00:00Z"));
        system.Open("CLQ 2020-02", new(Algorithm: Algorithm.ProRata));
        system.Open("CLQ 2020-01 - CLQ 2020-02");
        system.Open("CLQ 2020-01 TAS");
        system.SetAccount(1, new() { SelfMatch = SelfMatch.CancelResting });
        system.Risk.ProtectQuotes(2, new(new Symbol("CLQ"), IntervalSeconds: 60, Quantity: 20, FrozenSeconds: 1));
        return system;
    }

    private static void Send(TradingSystem system, Random random, int id)
    {
        var book = system.Books.Find(random.Next(system.Books.All.Length))!;
        var order = new OrderRequest
        {
            Id = id,
            Book = book.Number,
            Account = random.Next(4),
            Side = (Side)random.Next(2),
            Type = random.Next(2) == 0 ? OrderType.Limit : (OrderType)random.Next(7),
            TimeInForce = random.Next(2) == 0 ? TimeInForce.Day : (TimeInForce)random.Next(5),
            Quantity = random.Next(1, 20),
            Display = random.Next(10) == 0 ? 2 : 0,
        };
        order.Price = order.NeedsPrice ? book.Terms.Tick * random.Next(-30, 30) : Price.None;
        order.StopPrice = order.IsStop ? book.Terms.Tick * random.Next(-30, 30) : Price.None;
        switch (random.Next(1000))
        {
            case < 600:
                system.Submit(order);
                break;
            case < 750:
                system.Quotes.Enter([order]);
                break;
            case < 850:
                system.Cancel(id - random.Next(20), 0);
                break;
            case < 995:
                system.Replace((system.Find(id - random.Next(20)) ?? order) with { Quantity = order.Quantity });
                break;
            case 995:
                system.MassCancel(new OrderFilter(order.Account, order.Book));
                break;
            default:
                system.Phases.SetPhase(book, book.Phase == Phase.Open && order.Account == 0 ? Phase.PreOpen : Phase.Open);
                break;
        }
    }

    private sealed class TradeCounter : IVenueSink
    {
        public int Trades { get; private set; }

        public void Accept(in VenueEvent venueEvent) => Trades += venueEvent.Type == VenueEventType.Trade ? 1 : 0;
    }
}
