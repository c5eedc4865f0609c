using Touchline.Engine.Control;
using Touchline.Market;
using static Touchline.Engine.Tests.Contracts.DoubtTests;

namespace Touchline.Engine.Tests.Control;

public sealed class DecisionTests
{
    private const string Pair = "EUR/USD";

    [Fact]
    public void A_held_contract_is_settled_or_voided_once()
    {
        var desk = Lose(Started(DoubtPolicy.Hold), "01:50", "10:00").Until(At("10:00"));

        desk.Decide(DecisionKind.Settle, Pair, Spread, 1.0975m).Decide(DecisionKind.Void, Pair, Bracket);
        desk.Decide(DecisionKind.Settle, Pair, Bracket, 1.1m).Decide(DecisionKind.Void, Pair, Spread);

        var settled = Assert.Single(desk.Of(EventType.Settled));
        Assert.Equal((Spread, Reason.Operator, 25_00, 75_00), (settled.ContractId, settled.Reason, settled.LongCents, settled.ShortCents));
        Assert.Equal(Bracket, Assert.Single(desk.Of(EventType.Voided)).ContractId);
        Assert.Empty(desk.Engine.HeldContracts());
    }

    [Fact]
    public void A_halt_holds_what_ends_and_puts_off_listing_whatever_the_policy()
    {
        var desk = Move(new Desk().Decide(DecisionKind.Halt, Pair), "00:00", 1.1m).Until(At("00:05"));
        Assert.Equal((IndexWarnings.Halted, 0), (desk.Index(At("00:05")).Flags, desk.Of(EventType.Listed).Length));

        desk.Decide(DecisionKind.Resume, Pair).Until(At("00:06")).Decide(DecisionKind.Halt, Pair).Decide(DecisionKind.Halt, Pair).Until("2020-09-22T15:00:00Z");

        Assert.Equal([Reason.Halt, Reason.Resume, Reason.Halt], desk.Of(EventType.Control).Select(each => each.Reason));
        Assert.Equal(desk.Of(EventType.Listed), desk.Of(EventType.Listed, At("00:06")));
        Assert.NotEmpty(desk.Of(EventType.Held));
        Assert.Empty(desk.Of(EventType.Settled));
    }

    [Theory]
    [InlineData("01:00", EventType.Settled)]
    [InlineData("00:59", EventType.Held)]
    public void An_audit_clears_an_open_bracket_only_if_it_covered_every_doubt(string auditedThrough, EventType end)
    {
        var desk = Move(Lose(Started(DoubtPolicy.Hold), "00:10", "00:20"), "01:00", 1.1m).Until(At("01:05"));

        desk.Decide(DecisionKind.Clear, Pair, Bracket, auditedThrough: At(auditedThrough)).Until(At("10:00"));

        Assert.Equal(end, desk.Events.Last(each => each.ContractId == Bracket).Type);
    }

    [Fact]
    public void A_decision_comes_back_from_its_inputs_and_one_cut_short_does_nothing()
    {
        var decision = new Decision(DecisionKind.Void, "Zoë", new string('é', 200), Desk.At(At("05:00"))) { Underlying = new(Pair), ContractId = Bracket };
        var (inputs, text, desk) = (decision.ToInputs(), new DecisionText(), Started(DoubtPolicy.Settle));

        Array.ForEach([.. inputs[..3], .. inputs[4..]], input => desk.Apply(input));
        Assert.Empty(desk.Of(EventType.Voided));
        Array.ForEach([.. inputs[..3], .. inputs], input => desk.Apply(input));

        Assert.Single(desk.Of(EventType.Voided));
        Assert.Equal(decision, Assert.Single(inputs.Select(input => text.Read(input)).OfType<Decision>()));
    }
}
