using Touchline.Market;
using static Touchline.Engine.Tests.Contracts.DoubtTests;

namespace Touchline.Engine.Tests.Contracts;

/// <summary>Seconds that only the host's clock has ended. The contracts are those of <see cref="DoubtTests"/>; the spread expires at 14:02.</summary>
public sealed class ConfirmationTests
{
    [Fact]
    public void Under_hold_an_expiry_waits_for_the_feed_and_then_gives_the_events_that_settle_gave_at_once()
    {
        var (settling, holding) = (QuietOverExpiry(DoubtPolicy.Settle), QuietOverExpiry(DoubtPolicy.Hold));
        Assert.Single(settling.Of(EventType.Settled));
        Assert.Equal((Desk.At(At("01:59")), 0), (holding.Events[^1].Time, holding.Of(EventType.Settled).Length));

        Assert.Equal(Desk.At(At("01:59")), Close(holding, "02:05", heard: "01:59").Events[^1].Time);
        Assert.Equal(Printed(settling), Printed(Close(holding, "02:05", heard: "02:00")));
    }

    [Fact]
    public void A_touch_waits_too_and_a_later_tick_of_its_own_confirms_it()
    {
        var desk = Close(Move(Started(DoubtPolicy.Hold), "00:30.5", 1.106m), "00:33", heard: "00:30");
        Assert.Equal((1, 0), (desk.Of(EventType.Alert).Length, desk.Of(EventType.Touched).Length));

        Move(desk, "00:33.5", 1.106m);

        Assert.Equal(Desk.At(At("00:31")), Assert.Single(desk.Of(EventType.Touched)).Time);
        Assert.Equal(Reason.Relist, Assert.Single(desk.Of(EventType.Listed, At("00:31"))).Reason);
    }

    [Fact]
    public void A_loss_that_shows_while_a_second_waits_has_its_contract_held()
    {
        var desk = Close(Lose(QuietOverExpiry(DoubtPolicy.Hold), "01:50.5", "02:06"), "02:06", heard: "02:06");

        Assert.Equal(Spread, Assert.Single(desk.Of(EventType.Held, At("02:00"))).ContractId);
        Assert.Empty(desk.Of(EventType.Settled));
    }

    [Fact]
    public void Other_underlyings_of_the_channel_do_not_wait()
    {
        var desk = new Desk(DoubtTests.Rules + "underlying.'GBP/USD'.series = false", new() { OnDoubt = DoubtPolicy.Hold }).Quotes("GBP/USD", At("00:00"), 1.3m);

        Close(Move(desk, "00:00", 1.1m), "02:05", heard: "00:00");

        Assert.Equal(
            [("GBP/USD", Desk.At(At("02:05"))), ("EUR/USD", Desk.At(At("01:59")))],
            desk.Of(EventType.Index).GroupBy(index => $"{index.Underlying}", (name, all) => (name, all.Last().Time)).OrderDescending());
    }

    [Fact]
    public void A_change_of_rules_does_not_decide_a_second_from_before_it()
    {
        var desk = QuietOverExpiry(DoubtPolicy.Hold).ChangeRules(DoubtTests.Rules + "underlying.'EUR/USD'.index.cut-percent = 10");

        Assert.Equal(IndexWarnings.Gap, Assert.Single(desk.Of(EventType.Held, At("02:00"))).Flags);
        Assert.Equal(Desk.At(At("02:05")), desk.Events[^1].Time);
    }

    [Fact]
    public void A_second_still_waits_after_a_restart()
    {
        var (whole, restarted) = (QuietOverExpiry(DoubtPolicy.Hold), new Desk(DoubtTests.Rules, new() { OnDoubt = DoubtPolicy.Hold }));
        using var snapshot = new BinaryWriter(new MemoryStream());
        whole.Engine.Save(snapshot);
        snapshot.BaseStream.Position = 0;
        restarted.Engine.Load(new BinaryReader(snapshot.BaseStream));
        whole.Events.Clear();

        Assert.Empty(Close(restarted, "02:06", heard: "01:50").Events);
        Assert.Equal(Printed(Close(whole, "02:07", heard: "02:07")), Printed(Close(restarted, "02:07", heard: "02:07")));
        Assert.Single(restarted.Of(EventType.Settled));
    }

    private static Desk QuietOverExpiry(DoubtPolicy policy) => Close(Move(Started(policy), "01:50.5", 1.1m), "02:05", heard: "01:50");

    private static Desk Close(Desk desk, string until, string heard) => desk.Apply(
        Input.Clock(Desk.At(At(until)), channel: 0) with { UnconfirmedSeconds = (int)(Desk.At(At(until)).UnixSeconds - Desk.At(At(heard)).UnixSeconds) });

    private static (long, EventType, Timestamp, Price, IndexWarnings, string?)[] Printed(Desk desk) =>
        [.. desk.Events.Select(each => (each.Seq, each.Type, each.Time, each.Value, each.Flags, each.ContractId))];
}
