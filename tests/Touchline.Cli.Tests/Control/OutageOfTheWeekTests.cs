using Touchline.Engine;
using Touchline.Engine.Contracts;
using Touchline.Files;
using Touchline.Files.Sources;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Offline.Audits;
using Touchline.Offline.Replay;

namespace Touchline.Cli.Tests.Control;

/// <summary>The recorded week of EUR/USD, with the processor down from 12:15 to 13:15 on the Thursday, when the euro reached a ceiling and fell back.</summary>
public sealed class OutageOfTheWeekTests : IDisposable
{
    private static readonly Timestamp Down = Timestamp.Parse("2014-05-08T12:15:00Z"), Up = Timestamp.Parse("2014-05-08T13:15:00Z");
    private static readonly EngineSetup Setup = EngineSetup.Standard.With(new EngineOptions { Underlyings = ["EUR/USD"], Live = true });

    private static readonly Lazy<List<Input>> Week = new(() =>
    {
        using var source = InputFiles.Open([Checkout.Data("ticks/eurusd-2014-05-04-week.csv.gz")], new ReadOptions { Underlying = "EUR/USD" });
        return [.. source.ReadAll()];
    });

    private readonly Scratch _scratch = new();

    [FactNeeding(Needs.Data)]
    public void Every_payout_that_the_outage_changed_is_flagged()
    {
        var right = Payouts(Week.Value, Setup.Build(), journal: null);

        var paid = Payouts(WithOutage(), Setup.Build(), journal: null);

        var wrong = paid.Values.Where(each => !right.TryGetValue(each.Contract, out var due) || due.LongCents != each.LongCents).ToArray();
        Assert.All(wrong, each => Assert.True(each.Flags.HasFlag(IndexWarnings.Gap), each.ContractId));
        Assert.Contains(wrong, each => each.Contract.Kind == ContractKind.TouchBracket && each.LongCents == 24_40 && right[each.Contract].LongCents == 250_00);
        Assert.Contains(wrong, each => right.TryGetValue(each.Contract, out var due) && due.LongCents == 8_90);
    }

    [FactNeeding(Needs.Data)]
    public void Under_hold_an_audit_pays_what_the_unbroken_week_pays()
    {
        var right = Payouts(Week.Value, Setup.Build(), journal: null);
        using var journal = EngineJournal.Open(new JournalSettings(_scratch.Folder), Setup.With(Setup.Options with { OnDoubt = DoubtPolicy.Hold }), _ => { });

        var paid = Payouts(WithOutage(), journal.Engine, journal);
        var held = journal.Engine.HeldContracts().Count();
        var decisions = new Audit(_scratch.Folder, _ => new ListedInputs(Week.Value), _ => { }).Decisions("tester", "an audit", default);
        var audited = Payouts(decisions.SelectMany(decision => decision.ToInputs()), journal.Engine, journal);

        Assert.Equal((held, 0), (audited.Count, journal.Engine.HeldContracts().Count()));
        Assert.Contains(audited.Values, each => each.Contract.Kind == ContractKind.TouchBracket && each.LongCents == 250_00);
        Assert.All(audited.Values, each => Assert.Equal(right[each.Contract].LongCents, each.LongCents));
        Assert.All(paid.Values.IntersectBy(right.Keys, each => each.Contract), each => Assert.Equal(right[each.Contract].LongCents, each.LongCents));
        Assert.DoesNotContain(paid.Values, each => (each.Flags & LiveContracts.Doubtful) != 0);
    }

    public void Dispose() => _scratch.Dispose();

    private static IEnumerable<Input> WithOutage() =>
    [
        .. Week.Value.TakeWhile(input => input.Kind != InputKind.Tick || input.Time < Down),
        Input.Gap(Down, Up, channel: 0),
        .. Week.Value.Where(input => input.Kind == InputKind.Tick && input.Time > Up),
    ];

    private static Dictionary<Contract, EngineEvent> Payouts(IEnumerable<Input> inputs, TickEngine engine, EngineJournal? journal)
    {
        var sink = new Sink([], journal);
        foreach (var input in inputs)
        {
            journal?.Record(input);
            engine.Apply(input, ref sink);
        }

        journal?.Commit();
        return sink.Paid;
    }

    private readonly record struct Sink(Dictionary<Contract, EngineEvent> Paid, EngineJournal? Journal) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent)
        {
            Journal?.Record(engineEvent);
            if (engineEvent.Type == EventType.Settled)
            {
                Paid.Add(engineEvent.Contract, engineEvent);
            }
        }
    }
}
