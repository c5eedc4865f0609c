using System.Runtime.InteropServices;
using Touchline.Engine.Catalog;
using Touchline.Engine.Control;
using Touchline.Market;
using Touchline.Market.Events;
using static Touchline.Engine.Tests.Contracts.DoubtTests;

namespace Touchline.Engine.Tests.Control;

public sealed class RuleChangeTests
{
    private const string OneOffs = Contracts.DoubtTests.Rules;

    private static readonly string[] Changes =
    [
        "template.currency.index = { samples = 12, cut-percent = 10 }\nunderlying.NG = false",
        "underlying.'NZD/USD'.like = 'major'\nunderlying.CL = false\nunderlying.SI.index.seconds = 30",
        "holidays.storm = 2020-04-20\nunderlying.'EUR/USD'.series.weekly-brackets.brackets = 10",
    ];

    [Fact]
    public void A_change_that_concerns_nothing_in_use_changes_no_event()
    {
        var (inputs, change) = (Market(), SetupOf("holidays.storm = 2031-10-29\nunderlying.'NZD/USD'.like = 'major'").AsDecision("", "", default));

        var changed =
            inputs.Chunk(1500).SelectMany((lot, at) => lot.Concat((at % 2 == 0 ? change : EngineSetup.Standard.AsDecision("", "", default)).ToInputs()));

        Assert.True(Bytes(Run(inputs, int.MaxValue)).SequenceEqual(Bytes(Run([.. changed], int.MaxValue))));
    }

    [Fact]
    public void Open_contracts_finish_under_their_own_terms_and_new_ones_take_the_new()
    {
        var desk = Move(new Desk(), "00:00", 1.1m).Until(At("00:01"));
        var before = desk.Of(EventType.Listed).Select(listed => listed.Contract).ToHashSet();

        Move(desk.ChangeRules("underlying.'EUR/USD'.multiplier = 1_000"), "30:00", 1.1m).Until("2020-09-22T16:00:00Z");

        Assert.All(desk.Of(EventType.Settled), settled => Assert.Contains(settled.Contract, before));
        Assert.Contains(desk.Of(EventType.Settled), settled => settled.LongCents + settled.ShortCents == 100_00 && settled.Contract.Multiplier == 10_000);
        Assert.Contains(desk.Of(EventType.Listed, "2020-09-22T15:00:00Z"), listed => listed.Contract.Multiplier == 1_000);
        Assert.Equal(before.Count, desk.Of(EventType.Listed).Count(listed => listed.Time < Desk.At("2020-09-22T15:00:00Z")));
    }

    [Fact]
    public void A_dropped_underlying_publishes_until_its_last_contract_has_ended_and_can_come_back()
    {
        var desk = Started(DoubtPolicy.Settle).ChangeRules("underlying.'EUR/USD' = false");

        Move(Move(desk, "03:00", 1.106m), "04:00", 1.1m).Until(At("05:00"));
        Assert.Equal([Spread, Bracket], desk.Of(EventType.Settled).Select(settled => settled.ContractId));
        Assert.Equal((2, Desk.At(At("03:01"))), (desk.Of(EventType.Listed).Length, desk.Events[^1].Time));

        Assert.Equal(1.102m, Move(desk.ChangeRules(""), "06:00", 1.102m).Until(At("06:01")).Value(At("06:01")));
    }

    [Fact]
    public void An_added_future_takes_the_instruments_and_expiries_that_were_defined_before()
    {
        var desk = new Desk("underlying.CL = false").Trades("CLX0", At("00:00"), 40).Trades("CLZ0", At("00:00"), 41);
        desk.Apply(new Input(new InstrumentDefinition(0, 7, new("CLX0"), Desk.At("2020-09-22T18:30:00Z"), default)));

        desk.ChangeRules("").Trades("CLX0", At("00:01"), 40).Trades("CLZ0", At("00:01"), 41).Until(At("00:02"));

        Assert.Equal(41, desk.Value(At("00:02")));
    }

    [Fact]
    public void A_one_off_is_not_listed_twice_and_a_new_one_is_listed_at_once()
    {
        const string Added = "{ underlying = 'EUR/USD', kind = 'binary', strike = 1.1, opens = 2020-09-22T13:00:00Z, expires = 2020-09-22T15:00:00Z },";

        var desk = Started(DoubtPolicy.Settle).ChangeRules(OneOffs.Replace("contract = [", $"contract = [{Added}")).Until(At("00:02"));

        Assert.Equal([ContractKind.TouchBracket, ContractKind.CallSpread, ContractKind.Binary], desk.Of(EventType.Listed).Select(each => each.Contract.Kind));
    }

    [Fact]
    public void A_new_method_starts_from_the_samples_of_the_old()
    {
        var desk = Move(new Desk(), "00:00", 1.1m).Quotes("EUR/USD", At("00:00"), 1.111m, count: 1).Until(At("00:01"));

        desk.ChangeRules("template.currency.index.cut-percent = 0").Until(At("00:02"));

        Assert.Equal((1.1m, 1.101m), (desk.Value(At("00:01")), desk.Value(At("00:02"))));
    }

    [Fact]
    public void Pinning_the_next_month_rolls_to_its_samples()
    {
        var desk = new Desk().Trades("CLX0", At("00:00"), 40).Trades("CLZ0", At("00:00"), 41).Until(At("00:01"));

        desk.ChangeRules("", new() { Months = new Dictionary<string, DateOnly> { ["CL"] = new(2020, 12, 1) } }).Until(At("00:02"));

        Assert.Equal((new DateOnly(2020, 12, 1), 41), (Assert.Single(desk.Of(EventType.Rolled)).ToMonth, desk.Value(At("00:02"))));
    }

    [Fact]
    public void Snapshots_taken_anywhere_among_changes_halts_and_holds_give_the_same_events()
    {
        var inputs = Market().Chunk(700).SelectMany((lot, at) => lot.Concat(Interruption(at, lot[^1].Time))).ToList();

        var unbroken = Run(inputs, restoreEvery: int.MaxValue);

        Assert.All([EventType.Held, EventType.Doubt, EventType.Control, EventType.Settled], type => Assert.Contains(unbroken, each => each.Type == type));
        Assert.True(Bytes(unbroken).SequenceEqual(Bytes(Run(inputs, restoreEvery: 311))));
    }

    [Fact]
    public void A_prepared_change_and_the_decisions_allocate_nothing_on_the_engines_thread()
    {
        var (engine, sink, allocated) = (EngineSetup.Standard.Build(), default(NoEvents), 0L);
        foreach (var (at, lot) in Market().Chunk(700).Index())
        {
            var (underlying, contract) = engine.OpenContracts().FirstOrDefault();
            var voiding = new Decision(DecisionKind.Void, "", "", default) { Underlying = underlying, ContractId = ContractIds.Format(underlying, contract) };
            Input[] inputs = [.. lot, .. voiding.ToInputs(), .. Interruption(at, lot[^1].Time)];
            engine.Prepare(SetupAt(at));
            var before = Heap.AllocatedByThisThread();
            foreach (ref readonly var input in inputs.AsSpan())
            {
                engine.Apply(input, ref sink);
            }

            allocated += at < 2 ? 0 : Heap.AllocatedByThisThread() - before;
        }

        Assert.Equal(0, allocated);
    }

    [Fact]
    public void A_restart_keeps_rules_that_an_operator_loaded_from_elsewhere_until_its_own_file_changes()
    {
        var started = SetupOf("relist = false");
        var stored = EngineSetup.FromBytes(started.WithRulesFile("holidays.storm = 2031-10-29", "other.toml", isStartFile: false).ToBytes());

        Assert.Empty(started.Resuming(stored).ChangesSince(stored));
        Assert.Equal("relist = true", SetupOf("relist = true").Resuming(stored).Text.Changes);
    }

    private static Span<byte> Bytes(List<EngineEvent> events) => MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(events));

    private static EngineSetup SetupOf(string rules) => new(RulesText.With(rules, "rules"), asOf: null, new EngineOptions());

    private static EngineSetup SetupAt(int turn) =>
        SetupOf(Changes[turn % Changes.Length]).With(new() { OnDoubt = turn % 4 == 3 ? DoubtPolicy.Settle : DoubtPolicy.Hold });

    private static Input[] Interruption(int turn, Timestamp now) =>
    [
        Input.Gap(now.AddNanos(-30 * Timestamp.NanosPerSecond), now, channel: 0),
        .. SetupAt(turn).AsDecision("", "", default).ToInputs(),
        .. new Decision(turn % 2 == 0 ? DecisionKind.Halt : DecisionKind.Resume, "", "", default) { Underlying = new("USD/JPY") }.ToInputs(),
    ];

    /// <summary>The last two hours of crude's last day of use, its roll, and the start of the next week.</summary>
    private static List<Input> Market()
    {
        var friday = new RoughMarket(5, Timestamp.Parse("2020-04-17T18:20:00Z"), TimeSpan.FromSeconds(2));
        var sunday = new RoughMarket(6, Timestamp.Parse("2020-04-19T22:00:00Z"), TimeSpan.FromSeconds(1));
        return [.. friday.Definitions, .. Enumerable.Range(0, 4200).Select(_ => friday.Next()), .. Enumerable.Range(0, 1400).Select(_ => sunday.Next())];
    }

    private static List<EngineEvent> Run(List<Input> inputs, int restoreEvery)
    {
        var (engine, events) = (EngineSetup.Standard.Build(), new List<EngineEvent>());
        var sink = new Recorder(events);
        foreach (var (at, input) in inputs.Index())
        {
            engine.Apply(input, ref sink);
            if ((at + 1) % restoreEvery == 0)
            {
                var (bytes, setup) = (new MemoryStream(), engine.Setup);
                engine.Save(new BinaryWriter(bytes));
                engine = EngineSetup.Standard.Build();
                engine.Load(new BinaryReader(new MemoryStream(bytes.ToArray())), setup);
            }
        }

        return events;
    }
}
