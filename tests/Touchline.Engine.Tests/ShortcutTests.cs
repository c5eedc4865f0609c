using Touchline.Engine.Catalog;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine.Tests;

/// <summary>The engine skips a mean that cannot alert, and can publish quiet seconds as one run. Its twin is itself with neither.</summary>
public sealed class ShortcutTests
{
    private const string Rules = """
        [template.currency]
        series.weekly-brackets = { brackets = 2, every = "day", closes = "10:00" }
        """;

    [Theory]
    [InlineData(1, "2020-09-22T13:30:00Z", 30)]
    [InlineData(2, "2020-09-11T17:00:00Z", 400)]
    [InlineData(3, "2020-09-18T17:00:00Z", 700)]
    public void The_events_are_those_of_working_out_every_value(int seed, string start, int millisecondsApart)
    {
        var (quick, thorough) = (Engine(indicative: false), Engine(indicative: true));
        var (runs, plain) = (new Runs([]), new List<EngineEvent>());
        var recorder = new Recorder(plain);
        foreach (var input in Inputs(seed, Desk.At(start), TimeSpan.FromMilliseconds(millisecondsApart)))
        {
            quick.Apply(input, ref runs);
            thorough.Apply(input, ref recorder);
        }

        plain.RemoveAll(each => each.Type == EventType.Indicative);
        Assert.Equal(plain.Count, runs.Events.Count);
        Assert.Equal(-1, Enumerable.Range(0, plain.Count).FirstOrDefault(at => !IsSame(plain[at], runs.Events[at]), -1));
        Assert.True(runs.Repeats > 1000);
        Assert.Contains(plain, each => each.Type == EventType.Alert);
        Assert.All([IndexWarnings.Stale, IndexWarnings.Gap], flag => Assert.Contains(plain, each => each.Flags.HasFlag(flag)));
    }

    [Fact]
    public void A_trade_that_was_corrected_after_it_left_the_window_alerts_when_a_bust_brings_it_back()
    {
        var desk = new Desk("""
            [underlying.CL]
            index = { seconds = 0, samples = 2 }

            [[contract]]
            underlying = "CL"
            kind = "touch-bracket"
            floor = 30
            ceiling = 50
            expires = 2020-09-25T14:30:00
            """);
        desk.Trades("CL", "2020-09-22T14:00:00Z", 40, count: 2).Until("2020-09-22T14:00:01Z");
        for (var id = 1; id <= 3; id++)
        {
            desk.Trades("CL", "2020-09-22T14:00:02Z", 40, count: 1, id: id);
        }

        var trade = Tick.Trade(Desk.At("2020-09-22T14:00:02Z"), desk.Number("CL"), Price.Parse("400"), tradeId: 1);
        desk.Apply(new Input(trade with { Kind = TickKind.Correction }));
        desk.Apply(new Input(trade with { Kind = TickKind.Bust, AskSize = 2 }));
        desk.Apply(new Input(trade with { Kind = TickKind.Bust, AskSize = 3 }));
        desk.Trades("CL", "2020-09-22T14:00:02Z", 40, count: 1);

        Assert.NotEmpty(desk.Of(EventType.Alert));
    }

    private static TickEngine Engine(bool indicative) =>
        new EngineSetup(RulesText.With(Rules, "rules"), asOf: null, new EngineOptions { Indicative = indicative, WindowCapacity = 32 }).Build();

    /// <summary>A rough market, with silences, gaps, and recent trades busted or corrected to a far price.</summary>
    private static IEnumerable<Input> Inputs(int seed, Timestamp start, TimeSpan apart)
    {
        var (market, random, trades) = (new RoughMarket(seed, start, apart), new Random(seed), new List<Tick>());
        foreach (var definition in market.Definitions)
        {
            yield return definition;
        }

        for (var count = 1; count <= 60_000; count++)
        {
            var tick = market.Next().Tick;
            if (count % 10_000 > 7000 && tick.Instrument % 48 == 0)
            {
                continue;
            }

            if (tick.Kind == TickKind.Trade)
            {
                trades.Add(tick = tick with { AskSize = count });
            }

            yield return new Input(tick);
            if (random.Next(2000) == 0)
            {
                yield return Input.Gap(tick.Time, tick.Time.AddNanos(random.NextInt64(5 * Timestamp.NanosPerSecond)), channel: 0);
            }
            else if (random.Next(10) == 0 && trades.Count > 50 && trades[^random.Next(1, 50)] is var old)
            {
                var kind = random.Next(4) == 0 ? TickKind.Bust : TickKind.Correction;
                yield return new Input(old with { Time = tick.Time, Kind = kind, Price = old.Price * 2 });
            }
        }
    }

    private static bool IsSame(EngineEvent one, EngineEvent other) =>
        (one.Seq, one.Type, one.Time, one.Underlying, one.Value, one.Basis, one.Flags, one.Side, one.Contract)
        == (other.Seq, other.Type, other.Time, other.Underlying, other.Value, other.Basis, other.Flags, other.Side, other.Contract);

    private record struct Runs(List<EngineEvent> Events) : IEventSink
    {
        public static bool TakesRuns => true;

        public int Repeats { get; private set; }

        public void Accept(in EngineEvent e)
        {
            Events.Add(e.Type == EventType.Index ? e with { Repeats = 0 } : e);
            for (var later = 1; e.Type == EventType.Index && later <= e.Repeats; later++, Repeats++)
            {
                Events.Add(e with { Seq = e.Seq + later, Time = e.Time.AddNanos(later * Timestamp.NanosPerSecond), Repeats = 0 });
            }
        }
    }
}
