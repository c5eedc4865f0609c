using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Market;
using Touchline.Pipeline.Embedding;

namespace Touchline.Pipeline.Tests.Live;

/// <summary>A seeded walk of two pairs through their barriers, four quotes a second each, on a Tuesday.</summary>
internal sealed class ScriptedSource : ITickSource
{
    public static readonly Symbol Euro = new("EUR/USD"), Pound = new("GBP/USD");

    private readonly (Symbol Pair, Timestamp Time, Price Bid)[] _quotes;
    private volatile int _next;

    public ScriptedSource(int seconds)
    {
        var (random, start, pips) = (new Random(12), Timestamp.Parse("2024-03-05T17:00:00Z"), new long[] { 10_800, 12_700 });
        _quotes = new (Symbol, Timestamp, Price)[8 * seconds];
        for (var i = 0; i < _quotes.Length; i++)
        {
            pips[i % 2] += random.Next(-3, 4) + (i / 1000 % 2 == 0 ? 1 : -1);
            _quotes[i] = (i % 2 == 0 ? Euro : Pound, start.AddNanos((i * 125_000_000L) + 1000), new Price(pips[i % 2] * 100_000));
        }
    }

    public LiveOptions Options => new() { Source = this, Feed = new FeedSettings { Clock = FeedClock.Feed }, WarmUp = TimeSpan.Zero, Notify = _ => { } };

    public bool IsDone => _next == _quotes.Length;

    public static void Await(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(2)));

    public bool Poll(TickWriter ticks)
    {
        if (IsDone)
        {
            return false;
        }

        var (pair, time, bid) = _quotes[_next];
        ticks.Quote(pair, time, bid, AskOf(bid));
        _next++;
        return true;
    }

    /// <summary>What the bare engine makes of the same quotes.</summary>
    public List<EngineEvent> Expected(bool indicative = false)
    {
        var events = new List<EngineEvent>();
        using var processor = new TickProcessor(Rules.Standard, new EngineOptions { Indicative = indicative }, events.Add);
        Array.ForEach(_quotes, quote => processor.Quote($"{quote.Pair}", quote.Time, quote.Bid, AskOf(quote.Bid)));
        return events;
    }

    public void RunToTheEnd(LiveProcessor processor)
    {
        processor.Start();
        Await(() => IsDone || processor.Stages.Runner.HasFailed);
        processor.Stop();
        processor.Wait();
    }

    private static Price AskOf(Price bid) => new(bid.Nanos + 100_000);
}

/// <summary>A handler made of lambdas.</summary>
internal sealed class Handler(Action<EngineEvent, LiveEngine> onEvent) : ILiveHandler
{
    public Action<PriceBarrier, EngineEvent, LiveEngine>? Reached { get; init; }

    public Action<LiveEngine>? Started { get; init; }

    public void OnEvent(in EngineEvent engineEvent, LiveEngine engine) => onEvent(engineEvent, engine);

    public void OnBarrier(in PriceBarrier barrier, in EngineEvent cause, LiveEngine engine) => Reached?.Invoke(barrier, cause, engine);

    public void OnStart(LiveEngine engine) => Started?.Invoke(engine);
}
