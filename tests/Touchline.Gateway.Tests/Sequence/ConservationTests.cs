using Touchline.Engine;
using Touchline.Files;
using Touchline.Files.Sources;
using Touchline.Gateway.Following;
using Touchline.Gateway.Sequence;
using Touchline.Gateway.Tests.Support;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Venue;
using Xunit.Abstractions;

namespace Touchline.Gateway.Tests.Sequence;

public sealed class ConservationTests(ITestOutputHelper output)
{
    [FactNeeding(Needs.Data)]
    public void Over_a_real_week_money_is_conserved_limits_hold_and_every_position_is_paid_as_settled()
    {
        var secondsApart = int.TryParse(Environment.GetEnvironmentVariable("TOUCHLINE_VENUE_SECONDS_APART"), out var asked) ? asked : 20;
        var (state, auditor, settled) = Trade(EventsOf(Checkout.Data("ticks/eurusd-2014-05-04-week.csv.gz")), secondsApart);

        output.WriteLine($"{state.Counts.Orders} orders, {state.Counts.Trades} trades, {settled} contracts settled, {auditor.PositionsPaid} positions paid "
            + $"({auditor.PaidOnTouch} on a touch). Refused: {string.Join(", ", auditor.Refusals)}");
        Assert.True(state.Counts.Trades > 2_000 && auditor.PositionsPaid > 500 && auditor.PaidOnTouch > 10);
        Assert.Superset(
            new HashSet<Cause> { Cause.InsufficientFunds, Cause.PositionLimit, Cause.PostOnlyDuty }, auditor.Refusals.Keys.ToHashSet());
        Assert.Empty(state.Books.All);
        Assert.All(state.House.Accounts, account => Assert.Equal((0, 0m), (account.Holdings.Count, account.Reserved)));
    }

    [Fact]
    public void The_same_holds_for_crude_binaries_with_their_limits_for_each_strike()
    {
        Listed[] contracts = [Listed.Binary, Listed.OtherBinary, Listed.CallSpread];
        EngineEvent[] events =
        [
            .. contracts.Select(contract => contract.Event(EventType.Listed) with { Time = Listed.Monday }),
            .. Enumerable.Range(0, 8_000).Select(second => new EngineEvent
            {
                Type = EventType.Index,
                Underlying = new Symbol(second % 2 == 0 ? "CL" : "EUR/USD"),
                Time = Timestamp.FromUnixSeconds(Listed.Monday.UnixSeconds + second),
            }),
            Listed.Binary.Settled("61", 100, 0), Listed.OtherBinary.Settled("61", 0, 100),
            Listed.CallSpread.Settled("1.10333", 33.3m, 66.7m),
        ];

        var (state, auditor, _) = Trade(events, secondsApart: 1);

        Assert.True(auditor.Refusals[Cause.PositionLimit] > 10 && auditor.PositionsPaid > 10);
        Assert.Equal(0, state.House.Held);
    }

    private static (VenueState, Auditor, int Settled) Trade(IEnumerable<EngineEvent> events, int secondsApart)
    {
        var (state, members, settled) = (new VenueState(), new RandomMembers(seed: 8), 0);
        var auditor = new Auditor(state);
        Array.ForEach(RandomMembers.Accounts, account => state.Apply(new Enrol(account)));
        Array.ForEach(["EUR/USD", "CL"], underlying => state.Apply(new SetIndexState(underlying, IndexState.Live)));
        foreach (var engineEvent in events)
        {
            if (ProcessorFollower.CommandOf(engineEvent) is { } command)
            {
                auditor.Hear(engineEvent, state.Apply(command with { Time = engineEvent.Time }));
                settled += command is PayOut ? 1 : 0;
            }

            // Members also get in between a touch and its settlement.
            if (engineEvent.Type != EventType.Index || engineEvent.Time.UnixSeconds % secondsApart == 0)
            {
                auditor.Hear(state.Apply(members.Next(state) with { Time = engineEvent.Time }));
            }
        }

        return (state, auditor, settled);
    }

    private static IEnumerable<EngineEvent> EventsOf(string path)
    {
        using var ticks = InputFiles.Open([path], new ReadOptions { Underlying = "EUR/USD" });
        var (engine, sink, inputs) = (EngineSetup.Standard.Build(), new Collector([]), new Input[1024]);
        for (int count; (count = ticks.Read(inputs)) > 0; sink.Events.Clear())
        {
            Array.ForEach(inputs[..count], input => engine.Apply(input, ref sink));
            foreach (var engineEvent in sink.Events)
            {
                yield return engineEvent;
            }
        }
    }

    private readonly record struct Collector(List<EngineEvent> Events) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => Events.Add(engineEvent);
    }
}
