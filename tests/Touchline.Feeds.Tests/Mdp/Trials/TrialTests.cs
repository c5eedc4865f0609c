using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Market;
using Xunit.Abstractions;

namespace Touchline.Feeds.Tests.Mdp.Trials;

/// <summary>A value is right, flagged, or put in doubt by a later gap. TOUCHLINE_TRIALS sets the number of runs, and a run's number is its seed.</summary>
public class TrialTests(ITestOutputHelper output)
{
    private readonly Dictionary<string, long> _seen = [];

    [Fact]
    public void Every_index_value_equals_the_lossless_runs_or_is_flagged()
    {
        var runs = int.TryParse(Environment.GetEnvironmentVariable("TOUCHLINE_TRIALS"), out var number) ? number : 1000;
        for (var seed = 0; seed < runs; seed++)
        {
            Run(seed);
        }

        output.WriteLine(string.Join('\n', _seen.Select(pair => $"{pair.Key}: {pair.Value}").Order()));
        string[] expected = ["right after a gap", "flagged and wrong", "put in doubt later", "right on a whole line", .. Words<FeedHealth>.All];
        Assert.InRange(_seen.GetValueOrDefault("runs that lost the end of a sequence unseen"), 0, 1 + (runs / 100));
        Assert.All(expected, what => Assert.True(_seen.GetValueOrDefault(what) >= runs / 20, $"Too few runs met the case: {what}."));
    }

    private static IEnumerable<Tick> NamedTicks(Trial trial)
    {
        var definitions = new Dictionary<int, InstrumentDefinition>();
        foreach (var input in trial.Inputs)
        {
            if (input.Kind == InputKind.Definition)
            {
                definitions[input.Definition.Instrument] = input.Definition;
            }
            else if (input.Kind == InputKind.Tick && definitions[input.Tick.Instrument] is var named && named.DisplayFactor.Nanos != Price.Scale)
            {
                yield return input.Tick with { Instrument = named.SecurityId };
            }
        }
    }

    private static Price Unscaled(Price price) => price.IsNone ? price : price * 100_000;

    /// <summary>A loss may show only after the system clock, or a false time, has closed a second. Its gap must then reach back that far.</summary>
    private static bool IsUnseenOrDoubtedLater(Trial trial, TrialPlan plan, EngineEvent index, int inputs) =>
        (plan.Clock == FeedClock.System || plan.FalseTimes.Count > 0)
        && (trial.Inputs.Skip(inputs).Any(input => input.Kind == InputKind.Gap && input.Time <= index.Time)
            || !trial.Inputs.Skip(inputs).Any(input => input.Kind == InputKind.PacketEnd));

    /// <summary>The one loss that nothing shows: both lines lose only the last packets before a restart, which is heard from its start.</summary>
    private static bool HasLostTheEndOfASequenceUnseen(Trial trial, TrialExchange exchange) => trial.Inputs.Index().Any(each =>
        each.Item is { Kind: InputKind.Health, Health: FeedHealth.Restart } && trial.Inputs[each.Index + 1].Kind != InputKind.Gap
        && trial.Inputs.FindLastIndex(each.Index, input => input.Kind == InputKind.PacketEnd) is var last
        && exchange.Packets.FindLast(packet => packet.Feed == FeedLine.A && packet.Time < each.Item.Time).Time > trial.Inputs[last].Time.AddNanos(1_000_000));

    private void Run(int seed)
    {
        var random = new Random(seed);
        var (exchange, plan) = (new TrialExchange(random), TrialPlan.Random(random));
        var lossless = new Trial(exchange.Packets, new TrialPlan { Clock = plan.Clock }, random);
        var faulty = new Trial(exchange.Packets, plan, random);
        var (allTicks, ticks) = (NamedTicks(lossless).ToList(), NamedTicks(faulty).ToList());

        var quotes = allTicks.Where(tick => tick.Kind == TickKind.Quote).Select(tick => (tick.Time, Unscaled(tick.Bid), Unscaled(tick.Ask)));
        Assert.True(quotes.SequenceEqual(exchange.Quotes), $"Seed {seed}: the lossless quotes are not the exchange's.");

        // History begins with packet 1, so a process that joins after a restart and gets that packet is held to the run that starts there.
        if (faulty.Inputs.Find(input => input.Kind == InputKind.PacketEnd) is { Sequence: 1, Time: var start } && start > Packets.Start)
        {
            lossless = new Trial(exchange.Packets.FindAll(packet => packet.Time >= start), new TrialPlan { Clock = plan.Clock }, random);
            allTicks = [.. allTicks.Where(tick => tick.Time < start), .. NamedTicks(lossless)];
        }

        // A partial bust depends on its trade having been heard, and a time that is only seconds ahead shows as false only afterwards.
        var comparable = ticks.FindAll(tick => plan.HasWholeLine || tick.Kind is TickKind.Trade or TickKind.Quote);
        var isSlightlyFalse = plan.FalseTimes.Any(each => each.Stamp is { IsSendingTime: true, IsTransactTime: true, LeadNanos: < 9_000_000_000 });
        Assert.True(isSlightlyFalse || allTicks.Intersect(comparable).SequenceEqual(comparable), $"Seed {seed}: a tick is false, repeated or out of order.");
        Assert.True(faulty.Values.All(value => value.Index.Time - exchange.Packets[^1].Time < 5 * Timestamp.NanosPerSecond), $"Seed {seed}: time ran away.");
        Assert.True(!plan.HasWholeLine || ticks.Count == allTicks.Count, $"Seed {seed}: ticks are lost though one line was whole.");

        if (!plan.HasWholeLine && HasLostTheEndOfASequenceUnseen(faulty, exchange))
        {
            Count("runs that lost the end of a sequence unseen");
            return;
        }

        Compare(seed, lossless, faulty, plan);
        faulty.Inputs.FindAll(input => input.Kind == InputKind.Health).ForEach(input => Count(Words<FeedHealth>.Of(input.Health)));
    }

    private void Compare(int seed, Trial lossless, Trial faulty, TrialPlan plan)
    {
        var truth = lossless.Values.ToDictionary(value => (value.Index.Underlying, value.Index.Time), value => value.Index);
        var hasFlagged = false;
        foreach (var (index, inputs) in faulty.Values)
        {
            var isRight = truth.TryGetValue((index.Underlying, index.Time), out var right)
                && (right.Value, right.Samples) == (index.Value, index.Samples);
            var isFlagged = index.Flags.HasFlag(IndexWarnings.Gap);
            var isExcused = !plan.HasWholeLine && (isFlagged || (!isRight && IsUnseenOrDoubtedLater(faulty, plan, index, inputs)));
            if (!isExcused && (!isRight || isFlagged))
            {
                Assert.Fail($"Seed {seed}: {index.Underlying} at {index.Time} is {index.Value} of {index.Samples} ({index.Flags}), "
                    + $"not {right.Value} of {right.Samples}.");
            }

            Count((isFlagged, isRight) switch
            {
                (true, _) => isRight ? "flagged and right" : "flagged and wrong",
                (_, false) => "put in doubt later",
                _ => plan.HasWholeLine ? "right on a whole line" : hasFlagged ? "right after a gap" : "right before any gap",
            });
            hasFlagged |= isFlagged;
        }

        Assert.True(!plan.HasWholeLine || faulty.Values.Count == truth.Count, $"Seed {seed}: values are missing though one line was whole.");
    }

    private void Count(string what) => _seen[what] = _seen.GetValueOrDefault(what) + 1;
}
