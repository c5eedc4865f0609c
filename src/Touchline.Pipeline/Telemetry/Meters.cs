using Touchline.Market;

namespace Touchline.Pipeline.Telemetry;

/// <summary>Every number that a process reports, and how to read each. Reading them allocates nothing.</summary>
internal sealed class Meters
{
    public const string Latency = "latency_nanoseconds";

    private readonly List<Metric> _metrics = [];
    private readonly List<Func<long>> _readers = [];
    private long[] _values = [];

    /// <summary>Each metric with its value at the last <see cref="Read"/>.</summary>
    public IReadOnlyList<Metric> Metrics => [.. _metrics.Select((metric, i) => metric with { Value = _values[i] })];

    public void Count(string name, string description, Func<long> read) => Add(new Metric(name, "", IsGauge: false, description), read);

    public void Gauge(string name, string labels, string description, Func<long> read) => Add(new Metric(name, labels, IsGauge: true, description), read);

    public void Count(string prefix, Counters counters)
    {
        foreach (var (i, (name, description)) in counters.Labels.Index())
        {
            Count($"{prefix}_{name}", description, () => counters.Values[i]);
        }
    }

    public void Track(LatencySampler latency)
    {
        var span = $"span={latency.Histogram.Name}";
        Add(new Metric("latency_samples", span, IsGauge: false, "Latencies recorded"), () => latency.Count);
        foreach (var (i, (name, _)) in LatencyCounts.Reported.Index())
        {
            Gauge(Latency, $"{span},quantile={name}", "Latency since the start", () => latency.Quantiles[i].SinceStart);
            Gauge("recent_latency_nanoseconds", $"{span},quantile={name}", "Latency in the last second", () => latency.Quantiles[i].LastInterval);
        }
    }

    public ReadOnlySpan<long> Read()
    {
        for (var i = 0; i < _values.Length; i++)
        {
            _values[i] = _readers[i]();
        }

        return _values;
    }

    private void Add(Metric metric, Func<long> read)
    {
        _metrics.Add(metric);
        _readers.Add(read);
        Array.Resize(ref _values, _metrics.Count);
    }
}
