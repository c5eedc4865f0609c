using Touchline.Pipeline.Telemetry;

namespace Touchline.Pipeline.Tests.Telemetry;

public sealed class LatencyHistogramTests
{
    private readonly LatencySampler _sampler = new(new LatencyHistogram("span", "A span"));

    [Fact]
    public void Quantiles_are_never_below_the_sorted_truth_and_within_one_percent_of_it()
    {
        var random = new Random(7);
        var latencies = Enumerable.Range(0, 50_000).Select(_ => (long)Math.Pow(2, random.NextDouble() * 39.99)).Order().ToList();
        latencies.ForEach(_sampler.Histogram.Record);

        _sampler.EndInterval();

        Assert.Equal(latencies.Count, _sampler.SinceStart.Total);
        foreach (var quantile in new[] { 0.0001, 0.1, 0.2, 0.5, 0.99, 0.9999, 1 })
        {
            var truth = latencies[(int)Math.Ceiling(quantile * latencies.Count) - 1];
            Assert.InRange(_sampler.SinceStart.At(quantile), truth, truth + (truth / 100));
        }
    }

    [Fact]
    public void An_interval_holds_only_what_came_since_the_last()
    {
        _sampler.Histogram.Record(200);
        _sampler.EndInterval();
        _sampler.Histogram.Record(100);
        _sampler.EndInterval();

        Assert.Equal((1, 100), (_sampler.LastInterval.Total, _sampler.LastInterval.At(1)));
        Assert.Equal((2, 200), (_sampler.SinceStart.Total, _sampler.SinceStart.At(1)));
    }

    [Fact]
    public void A_clock_that_is_set_gives_clamped_and_counted_latencies()
    {
        _sampler.Histogram.Record(-5);
        _sampler.Histogram.Record(long.MaxValue);
        _sampler.EndInterval();

        Assert.Equal((2, 2), (_sampler.Histogram.Clamped, _sampler.SinceStart.Total));
        Assert.Equal((0, LatencyHistogram.HighestNanos - 1), (_sampler.SinceStart.At(0.5), _sampler.SinceStart.At(1)));
    }
}
