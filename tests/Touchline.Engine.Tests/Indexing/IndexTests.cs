using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Engine.Tests.Indexing;

public sealed class IndexTests
{
    [Fact]
    public void Of_31_trades_6_are_cut_from_each_end()
    {
        var desk = new Desk();
        for (var trade = 1; trade <= 31; trade++)
        {
            desk.Trades("CL", "2020-09-22T14:00:00.5Z", trade * trade, count: 1);
        }

        // The squares of 7 to 25 add up to 5,434, and 5,434 / 19 = 286.
        var index = desk.Until("2020-09-22T14:00:01Z").Index("2020-09-22T14:00:01Z");
        Assert.Equal(("286.000", 31, IndexBasis.Window), (index.Value.ToString(index.Decimals), index.Samples, index.Basis));
    }

    [Fact]
    public void Of_14_midpoints_4_are_cut_from_each_end()
    {
        var desk = new Desk();
        for (var quote = 1; quote <= 14; quote++)
        {
            desk.Quotes(
                "EUR/USD", "2020-09-22T14:00:00.5Z", 1.1m + (quote * quote * 0.0001m), 1.1001m + (quote * quote * 0.0001m), count: 1);
        }

        // The squares of 5 to 10 add up to 355: 1.10005 + 0.0355 / 6 = 1.1059666...
        Assert.Equal(1.10597m, desk.Until("2020-09-22T14:00:01Z").Value("2020-09-22T14:00:01Z"));
    }

    [Fact]
    public void The_window_takes_its_first_instant_and_leaves_its_last()
    {
        var desk = new Desk().Trades("CL", "2020-09-22T14:00:00Z", 40, count: 30)
            .Trades("CL", "2020-09-22T14:00:10Z", 50, count: 26).Until("2020-09-22T14:00:21Z");

        Assert.Empty(desk.Of(EventType.Index, "2020-09-22T14:00:00Z"));
        Assert.Equal((40, 30), (desk.Value("2020-09-22T14:00:10Z"), desk.Index("2020-09-22T14:00:10Z").Samples));
        Assert.Equal((50, 26), (desk.Value("2020-09-22T14:00:11Z"), desk.Index("2020-09-22T14:00:20Z").Samples));
        Assert.Equal((IndexBasis.Last, 25), (desk.Index("2020-09-22T14:00:21Z").Basis, desk.Index("2020-09-22T14:00:21Z").Samples));
    }

    [Theory]
    [InlineData("1.1000", "1.1010", nameof(TickDisposition.Sample))]
    [InlineData("1.1000", "1.1000", nameof(TickDisposition.Sample))]
    [InlineData("1.1000", "1.101000001", nameof(TickDisposition.TooWide))]
    [InlineData("1.1001", "1.1000", nameof(TickDisposition.Crossed))]
    [InlineData("0", "0.0001", nameof(TickDisposition.NotPositive))]
    [InlineData("0.0001", "-0.0001", nameof(TickDisposition.NotPositive))]
    [InlineData(null, "1.1", nameof(TickDisposition.OneSided))]
    [InlineData("1.1", null, nameof(TickDisposition.OneSided))]
    public void Each_quote_is_counted_by_its_fate_and_moves_the_clock(string? bid, string? ask, string disposition)
    {
        var desk = new Desk().Quotes("EUR/USD", "2020-09-22T14:00:00Z", 1.1m);
        var before = desk.Engine.Counters[Enum.Parse<TickDisposition>(disposition)];

        desk.Apply(
            new Input(
                Tick.Quote(
                    Desk.At("2020-09-22T14:00:01Z"), 0, bid is null
                        ? Price.None
                        : Price.Parse(bid), ask is null ? Price.None : Price.Parse(ask))));

        Assert.Equal(before + 1, desk.Engine.Counters[Enum.Parse<TickDisposition>(disposition)]);
        Assert.Single(desk.Of(EventType.Index));
    }

    [Theory]
    [InlineData(long.MaxValue)]
    [InlineData(long.MinValue)]
    public void An_impossible_price_or_time_is_dropped(long nanos)
    {
        var (desk, time) = (new Desk(), Desk.At("2020-09-22T14:00:00Z"));

        desk.Apply(new Input(Tick.Trade(time, desk.Number("CL"), new Price(nanos))))
            .Apply(new Input(Tick.Trade(new Timestamp(nanos), 0, default)));
        desk.Apply(new Input(Tick.Quote(time, desk.Number("EURUSD"), new Price(nanos), new Price(nanos))))
            .Apply(Input.Clock(new Timestamp(nanos)));

        Assert.Equal(0, desk.Engine.Counters[TickDisposition.Sample]);
        Assert.Equal(time, desk.Engine.Latest);
    }

    [Fact]
    public void A_late_tick_counts_at_the_clock()
    {
        var desk = new Desk().Trades("CL", "2020-09-22T14:00:30Z", 40)
            .Trades("CL", "2020-09-22T14:00:00Z", 40, count: 3).Until("2020-09-22T14:00:40Z");

        Assert.Equal(28, desk.Index("2020-09-22T14:00:40Z").Samples);
        Assert.Equal(3, desk.Engine.Counters[TickDisposition.Late]);
    }

    [Fact]
    public void A_value_is_stale_once_its_newest_sample_is_over_a_minute_old()
    {
        var desk = new Desk().Trades("CL", "2020-09-22T14:00:00Z", 40).Until("2020-09-22T14:01:01Z");

        Assert.Equal(
            (IndexWarnings.None, IndexWarnings.Stale),
            (desk.Index("2020-09-22T14:01:00Z").Flags, desk.Index("2020-09-22T14:01:01Z").Flags));
    }

    [Fact]
    public void Nothing_is_published_in_the_weekend_but_its_ticks_count()
    {
        var desk = new Desk(options: new() { Indicative = true }).Quotes("EUR/USD", "2020-09-25T20:59:59Z", 1.1m)
            .Quotes("EUR/USD", "2020-09-27T21:00:00Z", 1.2m);

        desk.Until("2020-09-27T22:00:00Z");

        Assert.Equal(
            ["2020-09-25T21:00:00Z 1.1", "2020-09-27T22:00:00Z 1.2"], desk.Of(EventType.Index).Select(each => $"{each.Time} {each.Value}"));
        Assert.Single(desk.Of(EventType.Indicative));
    }

    [Fact]
    public void An_underlying_may_publish_through_the_weekend()
    {
        var desk = new Desk("underlying.BTC = { like = 'EUR/USD', weekends = true }").Quotes("BTC", "2020-09-27T12:00:00Z", 1)
            .Until("2020-09-27T12:00:05Z");

        Assert.Equal([.. Enumerable.Repeat(EventType.Index, 5)], desk.Events.Select(each => each.Type));
    }

    [Fact]
    public void An_indicative_value_follows_each_sample_and_takes_no_seq()
    {
        var desk = new Desk(options: new() { Indicative = true }).Quotes("USD/JPY", "2020-09-22T14:00:00.25Z", 105)
            .Quotes("USD/JPY", "2020-09-22T14:00:00.75Z", 106, count: 4);

        Assert.Equal([105, 105, 105, 105, 105], desk.Events.Select(each => each.Value.ToDecimal()));
        desk.Quotes("USD/JPY", "2020-09-22T14:00:00.875Z", 106, count: 1);
        Assert.Equal(
            (0, 15, 105.143m, Desk.At("2020-09-22T14:00:00.875Z")),
            (desk.Events[^1].Seq, desk.Events[^1].Samples, desk.Events[^1].Value.ToDecimal(), desk.Events[^1].Time));
    }

    [Fact]
    public void A_full_window_is_flagged_until_what_it_lost_has_aged_out()
    {
        var desk = new Desk(options: new() { WindowCapacity = 30 }).Trades("CL", "2020-09-22T14:00:00Z", 40, count: 31)
            .Until("2020-09-22T14:00:11Z");

        Assert.Equal(
            (IndexWarnings.Overflow, IndexWarnings.None),
            (desk.Index("2020-09-22T14:00:10Z").Flags, desk.Index("2020-09-22T14:00:11Z").Flags));
    }

    [Fact]
    public void A_bust_or_correction_changes_later_values_only()
    {
        var desk = new Desk("underlying.CL.index = { samples = 1, cut-percent = 0 }")
            .Trades("CL", "2020-09-22T14:00:00Z", 40, count: 1, id: 1).Trades("CL", "2020-09-22T14:00:00Z", 50, count: 1, id: 2);

        desk.Apply(
            new Input(Tick.Trade(Desk.At("2020-09-22T14:00:01Z"), 0, Price.Parse("60"), tradeId: 2) with { Kind = TickKind.Correction }));
        desk.Apply(new Input(Tick.Trade(Desk.At("2020-09-22T14:00:02Z"), 0, Price.None, tradeId: 1) with { Kind = TickKind.Bust }));
        desk.Apply(new Input(Tick.Trade(Desk.At("2020-09-22T14:00:03Z"), 0, Price.None, tradeId: 9) with { Kind = TickKind.Bust }));

        Assert.Equal([45, 50, 60], desk.Of(EventType.Index).Select(each => each.Value.ToDecimal()));
        Assert.Equal(1, desk.Engine.Counters[TickDisposition.TradeNotFound]);
    }

    [Theory]
    [InlineData("2019-05-19", 25)]
    [InlineData("2019-05-20", 40)]
    public void Crude_took_only_the_last_25_trades_before_May_2019(string asOf, int samples)
    {
        var desk = new Desk(asOf: Desk.At(asOf).UtcDate).Trades("CL", "2020-09-22T14:00:00Z", 40, count: 40).Until("2020-09-22T14:00:01Z");

        Assert.Equal(samples, desk.Index("2020-09-22T14:00:01Z").Samples);
    }

    [Theory]
    [InlineData("2014-12-14", 25, 0.7)]
    [InlineData("2017-06-12", 80, 0.8003)]
    public void The_Australian_dollar_took_25_narrower_quotes_before_December_2014(string asOf, int samples, decimal value)
    {
        var desk = new Desk(asOf: Desk.At(asOf).UtcDate)
            .Quotes("AUD/USD", "2020-09-22T14:00:00Z", 0.69975m, 0.70025m, count: 24)
            .Quotes("AUD/USD", "2020-09-22T14:00:00Z", 0.8m, count: 1)
            .Quotes("AUD/USD", "2020-09-22T14:00:00Z", 0.8m, 0.8006m, count: 55).Until("2020-09-22T14:00:01Z");

        Assert.Equal((samples, value), (desk.Index("2020-09-22T14:00:01Z").Samples, Math.Round(desk.Value("2020-09-22T14:00:01Z"), 4)));
    }
}
