using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Engine.Tests.Indexing;

public sealed class ChannelTests
{
    [Fact]
    public void One_channels_clock_never_makes_anothers_ticks_late()
    {
        var desk = new Desk().Trades("CL", "2020-09-22T14:00:00Z", 40, channel: 382)
            .Quotes("EUR/USD", "2020-09-22T14:00:00Z", 1.1m, channel: 320);

        desk.Until("2020-09-22T14:00:05Z", channel: 320).Trades("CL", "2020-09-22T14:00:00.5Z", 40, channel: 382);

        Assert.Equal([.. Enumerable.Repeat("EUR/USD", 5)], desk.Of(EventType.Index).Select(each => each.Underlying.ToString()));
        Assert.Equal(0, desk.Engine.Counters[TickDisposition.Late]);
    }

    [Fact]
    public void A_clock_closes_the_seconds_of_all_underlyings_in_order_of_time()
    {
        var desk = new Desk().Trades("CL", "2020-09-25T20:59:57Z", 40)
            .Quotes("EUR/USD", "2020-09-25T20:59:58Z", 1.1m).Until("2020-09-27T22:00:01.9Z");

        Assert.Equal(5 + 4, desk.Of(EventType.Index).Length);
        Assert.Equal(desk.Events.Select(each => each.Time).Order(), desk.Events.Select(each => each.Time));
    }

    [Fact]
    public void An_underlying_first_heard_behind_its_channels_clock_starts_at_that_clock()
    {
        var desk = new Desk().Until("2020-09-22T14:00:00Z", channel: 0)
            .Trades("CL", "2014-05-06T14:00:00Z", 40).Until("2020-09-22T14:00:01Z", channel: 0);

        Assert.Single(desk.Of(EventType.Index));
    }

    [Fact]
    public void A_gap_flags_values_until_it_has_left_both_the_span_and_the_last_samples()
    {
        var desk = new Desk().Trades("CL", "2020-09-22T14:00:00Z", 40).Apply(Gap("14:00:02.5", "14:00:03"));
        desk.Trades("CL", "2020-09-22T14:00:04Z", 40, count: 24).Trades("CL", "2020-09-22T14:00:20.5Z", 40, count: 1);
        desk.Apply(Gap("14:00:30.5", "14:00:31")).Trades("CL", "2020-09-22T14:00:32Z", 40).Until("2020-09-22T14:00:50Z");

        Assert.Equal([.. Enumerable.Range(3, 18), .. Enumerable.Range(31, 11)], Flagged(desk));
    }

    [Fact]
    public void A_gap_reaches_only_what_it_concerns()
    {
        var desk = new Desk().Trades("CLX0", "2020-09-22T14:00:00Z", 40)
            .Trades("NG", "2020-09-22T14:00:00Z", 2, channel: 7).Quotes("EURUSD", "2020-09-22T14:00:00Z", 1.1m);

        desk.Apply(Gap("14:00:00", "14:00:00") with { QuotesOnly = true }).Apply(Gap("14:00:00", "14:00:00", channel: 7));
        desk.Trades("CLZ0", "2020-09-22T14:00:00Z", 41).Apply(Gap("14:00:00", "14:00:00", instrument: desk.Number("CLZ0")))
            .Until("2020-09-22T14:00:01Z");

        Assert.Equal(["CL None", "NG Gap", "EUR/USD Gap"], desk.Of(EventType.Index).Select(each => $"{each.Underlying} {each.Flags}"));
    }

    [Fact]
    public void A_gap_from_before_an_underlyings_first_tick_still_flags_it()
    {
        var desk = new Desk().Apply(Gap("13:00:00", "14:00:00")).Trades("CL", "2020-09-22T14:00:01Z", 40).Until("2020-09-22T14:00:20Z");

        Assert.Equal(Enumerable.Range(2, 9), Flagged(desk));
    }

    [Fact]
    public void A_change_of_health_is_a_feed_event()
    {
        var feed = Assert.Single(new Desk().Apply(Input.HealthChange(Desk.At("2020-09-22T14:00:00Z"), 382, FeedHealth.Gap, 7, 3)).Events);

        Assert.Equal(
            (1, EventType.Feed, 382, FeedHealth.Gap, 7u, 3u),
            (feed.Seq, feed.Type, feed.Channel, feed.Health, feed.FirstPacket, feed.Packets));
    }

    [Fact]
    public void In_a_file_a_time_over_ten_days_ahead_is_an_error_that_changes_nothing()
    {
        var desk = new Desk().Trades("CL", "2020-09-22T14:00:00Z", 40);

        var error = Assert.Throws<InputException>(() => desk.Trades("CL", "2020-10-02T14:00:00.000000001Z", 40));

        Assert.Contains("more than ten days after the last, 2020-09-22T14:00:00Z", error.Message);
        Assert.Empty(desk.Events);
    }

    [Fact]
    public void On_a_live_feed_it_is_dropped_and_counted()
    {
        var desk = new Desk(options: new() { Live = true }).Trades("CL", "2020-09-22T14:00:00Z", 40)
            .Trades("CL", "2021-09-22T14:00:00Z", 99, count: 1);

        Assert.Equal(40, desk.Trades("CL", "2020-09-22T14:00:01Z", 40).Value("2020-09-22T14:00:01Z"));
        Assert.Equal((1, 0), (desk.Engine.Counters[TickDisposition.FarAhead], desk.Engine.Counters[TickDisposition.Late]));
    }

    [Fact]
    public void A_live_process_back_after_a_month_settles_on_its_first_fresh_value()
    {
        var desk = new Desk(options: new() { Live = true }).Trades("CL", "2020-09-22T14:00:00Z", 40)
            .Until("2020-09-22T14:00:01Z", channel: 0);

        desk.Until("2020-10-22T14:00:00Z", channel: 0).Trades("CL", "2020-10-22T14:00:05Z", 45).Until("2020-10-22T14:00:06Z", channel: 0);

        Assert.Equal(2, desk.Of(EventType.Index).Length);
        Assert.Equal(
            desk.Of(EventType.Listed, "2020-09-22T14:00:01Z").Length, desk.Of(EventType.Settled)
                .Count(each => each.Value == Price.Parse("45")));
    }

    [Fact]
    public void A_reused_number_follows_its_new_definition()
    {
        var desk = new Desk().Trades("CL", "2020-09-22T14:00:00Z", 40).Apply(new Input(new InstrumentDefinition(0, new Symbol("NG"))));

        desk.Trades("CL", "2020-09-22T14:00:00Z", 2).Until("2020-09-22T14:00:01Z");

        Assert.Equal(["CL 40", "NG 2"], desk.Of(EventType.Index).Select(each => $"{each.Underlying} {each.Value}"));
    }

    private static Input Gap(string from, string until, ushort channel = 0, int instrument = Input.AllInstruments) =>
        Input.Gap(Desk.At($"2020-09-22T{from}Z"), Desk.At($"2020-09-22T{until}Z"), channel, instrument);

    private static IEnumerable<int> Flagged(Desk desk) =>
        desk.Of(EventType.Index).Where(each => each.Flags.HasFlag(IndexWarnings.Gap)).Select(each => (int)(each.Time.UnixSeconds % 60));
}
