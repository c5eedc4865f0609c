using System.Globalization;
using Touchline.Engine;
using Touchline.Engine.Contracts;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Offline.Replay;
using Touchline.Output;
using Xunit.Abstractions;

namespace Touchline.Cli.Tests.Control;

/// <summary>Compares what seeded, faulty sessions pay with what they would have paid without the faults.</summary>
public sealed class MoneyTests(ITestOutputHelper output)
{
    private static readonly int Sessions = Setting("TOUCHLINE_MONEY_SESSIONS", 8), FirstSeed = Setting("TOUCHLINE_MONEY_SEED", 0);

    private readonly SortedDictionary<string, (int Times, int FirstSeed)> _tally = [];
    private int _seed;

    [Fact]
    public void Every_payout_is_the_faultless_one_or_flagged_and_under_hold_an_audit_makes_it_the_faultless_one()
    {
        for (var seed = FirstSeed; seed < FirstSeed + Sessions; seed++)
        {
            foreach (var policy in Enum.GetValues<DoubtPolicy>())
            {
                try
                {
                    Check(seed, policy);
                }
                catch (Exception failure)
                {
                    throw new InvalidOperationException($"Seed {seed} failed under {policy}.", failure);
                }
            }
        }

        output.WriteLine(string.Join('\n', _tally.Select(count => $"{count.Value.Times,8} {count.Key}, first with seed {count.Value.FirstSeed}")));
        Assert.All(["paid unflagged under Hold", "paid flagged, and wrongly", "paid after an audit under Hold"], outcome => Assert.Contains(outcome, _tally.Keys));
    }

    [Fact]
    public void A_loss_that_shows_only_after_the_system_clock_has_closed_its_seconds_gets_past_settle_but_not_past_hold()
    {
        Check(seed: 22, DoubtPolicy.Settle);
        Check(seed: 22, DoubtPolicy.Hold);

        Assert.Contains("paid before a loss showed, under Settle on the System clock, and wrongly", _tally.Keys);
        Assert.Contains("paid after an audit under Hold", _tally.Keys);
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    /// <summary>Replays a journal, which must give its stored events, and returns them with the times at which each setup came into force.</summary>
    private static (List<EngineEvent> Events, Queue<(Timestamp From, EngineSetup Setup)> Rules) Replay(string folder)
    {
        using var journal = JournalSource.OpenExisting(folder, _ => { });
        var (engine, sink, stored) = (journal.BuildEngine(), new Recorder([]), new List<string>());
        List<(Timestamp From, EngineSetup Setup)> rules = [(default, engine.Setup)];
        foreach (var input in journal.ReadAll())
        {
            engine.Apply(input, ref sink);
            rules.AddRange(engine.Setup == rules[^1].Setup ? [] : [(engine.Latest ?? default, engine.Setup)]);
        }

        using var follower = new EventFollower(folder);
        while (follower.TryRead(out var each))
        {
            stored.Add(EventWriter.ToJson(each));
        }

        Assert.Equal(stored, sink.Events.Select(each => EventWriter.ToJson(each)));
        return (sink.Events, new(rules));
    }

    private static List<EngineEvent> Faultless(List<Input> recording, Queue<(Timestamp From, EngineSetup Setup)> rules)
    {
        var (engine, sink) = (rules.Dequeue().Setup.Build(), new Recorder([]));
        foreach (var input in recording)
        {
            while (input.Kind == InputKind.Tick && rules.TryPeek(out var next) && next.From < input.Time)
            {
                Array.ForEach([Input.Clock(next.From), .. rules.Dequeue().Setup.AsDecision("", "", default).ToInputs()], each => engine.Apply(each, ref sink));
            }

            engine.Apply(input, ref sink);
        }

        return sink.Events;
    }

    /// <summary>Each contract's events, under its terms and the second of its listing. Its issue number depends on what else was listed.</summary>
    private static ILookup<(Contract Terms, Timestamp Listed), EngineEvent[]> Lives(List<EngineEvent> events) =>
        events.Where(each => each.HasContract).GroupBy(each => each.Contract, (_, life) => life.ToArray())
            .ToLookup(life => (life[0].Contract with { Issue = 0 }, life[0].Time));

    /// <summary>What a contract pays, by reading the index from its listing on.</summary>
    private static long Due(Contract terms, Timestamp listed, List<EngineEvent> events) => Payout.Of(
        terms,
        events.First(each => each.Type == EventType.Index && each.Time > listed && (each.Time >= terms.Expires
            || (terms.Kind == ContractKind.TouchBracket && (each.Value <= terms.Floor || each.Value >= terms.Ceiling)))).Value).LongCents;

    private void Check(int seed, DoubtPolicy policy)
    {
        using var scratch = new Scratch();
        var session = new FaultySession(_seed = seed, scratch.Folder, policy);
        session.Play();
        session.Faults.Where(fault => fault.Value > 0).ToList().ForEach(fault => Count($"faults: {fault.Key}", fault.Value));
        var (events, rules) = Replay(scratch.Folder);
        var faultless = Faultless(session.Recording, rules);
        var (twins, audited) = (Lives(faultless), session.Audit().Contracts.ToDictionary(contract => contract.Terms, contract => contract.Audited));
        foreach (var (key, life) in Lives(events).SelectMany(alike => alike.Select(life => (alike.Key, life))))
        {
            var paid = Assert.Single(life, each => each.Type == EventType.Settled);
            var (due, place) = (Due(key.Terms, key.Listed, faultless), EventWriter.ToJson(paid));
            Assert.All(twins[key], twin => Assert.Equal(due, twin[^1].LongCents));
            var (isFlagged, isNamedLater) = ((paid.Flags & LiveContracts.Doubtful) != 0, life[^1].Type == EventType.Doubt);
            if (isFlagged || isNamedLater)
            {
                // A gap can start a little before its first lost tick, and so name a payment that was right.
                Assert.False(policy == DoubtPolicy.Hold && (isFlagged || paid.LongCents != due), place);
                Assert.True(audited[paid.Contract] is { } outcome && Payout.Of(key.Terms, outcome.Value).LongCents == due, place);
                var how = isFlagged ? "flagged" : $"before a loss showed, under {policy} on the {session.Clock} clock";
                Count($"paid {how}, and {(paid.LongCents == due ? "rightly" : "wrongly")}");
            }
            else
            {
                Assert.True(paid.LongCents == due && (policy == DoubtPolicy.Hold || twins.Contains(key)), $"{place} should pay {due}");
                Count($"paid {(paid.Reason == Reason.Audit ? "after an audit" : "unflagged")} under {policy}");
                if (!twins.Contains(key) && faultless.Find(each => each.Type == EventType.Settled && each.Contract == paid.Contract) is { Seq: > 0 } namesake)
                {
                    Count($"listed at another second than the faultless run's of that id, and paid {(namesake.LongCents == due ? "the same" : "otherwise")}");
                }
            }
        }
    }

    private void Count(string what, int times = 1) =>
        _tally[what] = _tally.TryGetValue(what, out var before) ? before with { Times = before.Times + times } : (times, _seed);

    private readonly record struct Recorder(List<EngineEvent> Events) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => Events.Add(engineEvent);
    }
}
