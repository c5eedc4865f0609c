namespace Touchline.Engine.Tests.Contracts;

/// <summary>
/// The engine skips brackets while a value stays within the nearest barriers. Its twin looks at every bracket after every value.
/// </summary>
public sealed class NaiveTwinTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Alerts_and_touches_are_those_of_checking_every_bracket(int seed)
    {
        var desk = new Desk(
            """
            [template.currency]
            index = { seconds = 0, samples = 1 }
            series.weekly-brackets = { brackets = 2, every = "day", closes = "10:00" }
            """,
            new() { Indicative = true });
        var market = new RoughMarket(seed, Desk.At("2020-09-22T13:50:00Z"), TimeSpan.FromMilliseconds(20));
        market.Definitions.ToList().ForEach(definition => desk.Apply(definition));
        while (market.Now < Desk.At("2020-09-22T14:01:00Z"))
        {
            desk.Apply(market.Next());
        }

        var expected = desk.Events.GroupBy(each => each.Underlying).SelectMany(Triggers).Order().ToArray();

        Assert.InRange(expected.Length, 1_000, int.MaxValue);
        Assert.Equal(
            expected,
            desk.Events.Where(each => each.Type is EventType.Alert or EventType.Touched)
                .Select(each => Spell(each.Type, each, each, each.Side)).Order());
    }

    private static IEnumerable<string> Triggers(IEnumerable<EngineEvent> events)
    {
        var live = new Dictionary<string, (EngineEvent Listed, BarrierSide Seen)>();
        foreach (var each in events)
        {
            if (each is { Type: EventType.Listed, Contract.Kind: ContractKind.TouchBracket })
            {
                live.Add(each.ContractId!, (each, BarrierSide.None));
            }

            foreach (var (id, (listed, seen)) in each.Type is EventType.Index or EventType.Indicative ? live.ToArray() : [])
            {
                var side = each.Value >= listed.Contract.Ceiling
                    ? BarrierSide.Ceiling
                    : each.Value <= listed.Contract.Floor ? BarrierSide.Floor : BarrierSide.None;
                if (each.Time >= listed.Contract.Expires)
                {
                    live.Remove(id);
                }
                else if (each.Type == EventType.Indicative)
                {
                    live[id] = (listed, side);
                    if (side != BarrierSide.None && side != seen)
                    {
                        yield return Spell(EventType.Alert, each, listed, side);
                    }
                }
                else if (side != BarrierSide.None)
                {
                    live.Remove(id);
                    yield return Spell(EventType.Touched, each, listed, side);
                }
            }
        }
    }

    private static string Spell(EventType type, EngineEvent cause, EngineEvent contract, BarrierSide side) =>
        $"{cause.Time} {type} {contract.ContractId} {side} {cause.Value}";
}
