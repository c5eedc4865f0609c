using Touchline.Engine;
using Touchline.Market;
using Touchline.Operations.Monitoring;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Cli.Tests.Monitor;

public sealed class HealthTests
{
    private static readonly Timestamp Friday = Timestamp.Parse("2024-03-08T15:00:00Z");
    private static readonly Symbol Euro = new("EUR/USD");

    private readonly MarketView _market = new();

    public HealthTests() => _market.Accept(new EngineEvent { Seq = 1, Type = EventType.Index, Time = Friday, Underlying = Euro });

    [Theory]
    [InlineData("2024-03-08T15:00:10Z", null)]
    [InlineData("2024-03-08T15:00:11Z", "Overdue index: EUR/USD (11 s old).")]
    [InlineData("2024-03-07T15:00:00Z", "Overdue index: EUR/USD (24 h ahead).")]
    [InlineData("2024-03-09T15:00:00Z", null)]
    [InlineData("2024-03-10T22:00:05Z", null)]
    [InlineData("2024-03-10T22:00:30Z", "Overdue index: EUR/USD (2 d old).")]
    public void An_index_is_overdue_only_in_trading_hours(string now, string? problem) =>
        Assert.Equal(problem, HealthChecks.Of(Running() with { Clock = Timestamp.Parse(now) }).SingleOrDefault()?.Text);

    [Fact]
    public void An_underlying_that_was_asked_for_must_have_a_value_after_a_minute()
    {
        var status = Running() with { Timetable = new(EngineSetup.Standard.With(new EngineOptions { Underlyings = ["eurusd", "CL"] })) };
        Assert.Empty(HealthChecks.Of(status));
        Assert.Equal("Overdue index: CL (no value yet).", Assert.Single(HealthChecks.Of(status with { Uptime = TimeSpan.FromMinutes(2) })).Text);
    }

    [Fact]
    public void Packets_that_bring_no_index_for_five_seconds_are_a_problem_but_not_at_a_weekend()
    {
        var history = new CounterHistory();
        for (var second = 0; second <= 6; second++)
        {
            Assert.Empty(HealthChecks.Of(Running() with { PacketsWithoutIndex = history.PacketsWithoutIndex }));
            Metric[] counters = [new("feed_line_a_packets", "", IsGauge: false, "", 40 * second)];
            history.Add(new CountersReading(1, Friday, Friday.AddNanos(second * Timestamp.NanosPerSecond), Stopped: false, counters), indexSeq: 1);
        }

        var status = Running() with { PacketsWithoutIndex = history.PacketsWithoutIndex };
        Assert.Equal(40, history.Rates["feed_line_a_packets"]);
        Assert.Equal(ProblemKind.NoIndex, Assert.Single(HealthChecks.Of(status)).Kind);
        Assert.Empty(HealthChecks.Of(status with { Clock = Friday.AddNanos(Timestamp.NanosPerDay) }));
    }

    [Theory]
    [InlineData("output_lag_milliseconds", 2000, "OutputLagging", "Degraded")]
    [InlineData("journal_lag_milliseconds", 2000, "DiskSlow", "Degraded")]
    [InlineData("feed_dead", 1, "FeedDead", "Down")]
    public void The_processors_gauges_count(string gauge, long value, string kind, string health)
    {
        Assert.Empty(HealthChecks.Of(Running(new Metric(gauge, "", IsGauge: true, "", value - 1))));
        var problem = Assert.Single(HealthChecks.Of(Running(new Metric(gauge, "", IsGauge: true, "", value))));
        Assert.Equal((kind, health), ($"{problem.Kind}", $"{problem.Health}"));
    }

    [Theory]
    [InlineData(9, 100, true)]
    [InlineData(11, 100, false)]
    [InlineData(11, 4000, false)]
    [InlineData(0.05, 0.1, true)]
    public void A_disk_is_nearly_full_below_a_tenth_or_two_segments(double freeGiB, double totalGiB, bool isFull) => Assert.Equal(
        isFull, HealthChecks.Of(Running() with { Disk = new((long)(freeGiB * (1 << 30)), (long)(totalGiB * (1 << 30)), SegmentBytes: 32 << 20) }).Any());

    [Theory]
    [InlineData(EventType.Settled)]
    [InlineData(EventType.Voided)]
    public void A_contract_is_a_coming_expiry_and_then_a_problem_for_as_long_as_it_is_held(EventType decision)
    {
        var contract = new Contract { Kind = ContractKind.TouchBracket, Expires = Friday.AddNanos(3 * 3600 * Timestamp.NanosPerSecond), Decimals = 2 };
        Accept(EventType.Listed);
        Assert.Contains("<td>Fri 18:00</td><td>3 h</td><td>EUR/USD</td><td>1</td>", LivePage.Render(Running(), filter: ""));

        Accept(EventType.Held);
        Assert.Equal(ProblemKind.ContractsHeld, Assert.Single(HealthChecks.Of(Running())).Kind);
        Assert.Matches("<td>EURUSD-TB-[^<]+</td><td>Fri 15:00:00</td><td>gap</td>", LivePage.Render(Running(), filter: ""));
        Assert.Empty(_market.Expiries);
        Assert.Equal(0, _market[Euro].State.OpenBrackets);

        Accept(decision);
        Assert.Empty(HealthChecks.Of(Running()));

        void Accept(EventType type) => _market.Accept(
            new EngineEvent { Seq = _market.LastSeq + 1, Type = type, Time = Friday, Underlying = Euro, Contract = contract, Flags = IndexWarnings.Gap });
    }

    private Status Running(params Metric[] metrics) => new(_market, metrics) { Clock = Friday, Timetable = new(EngineSetup.Standard) };
}
