using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Operations.Monitoring;

/// <summary>The last few seconds of a processor's counters, for what one reading cannot show.</summary>
internal sealed class CounterHistory
{
    private const long KeptNanos = 5 * Timestamp.NanosPerSecond;

    private readonly List<CountersReading> _readings = [];
    private long _indexSeq;
    private Timestamp? _firstPacketSinceIndex;

    /// <inheritdoc cref="Status.PacketsWithoutIndex"/>
    public TimeSpan PacketsWithoutIndex { get; private set; }

    public Dictionary<string, double> Rates => _readings is [var first, .., var last]
        ? first.Metrics.Zip(last.Metrics).Where(pair => pair.First is { IsGauge: false, Labels: "" }).DistinctBy(pair => pair.First.Name)
            .ToDictionary(pair => pair.First.Name, pair => (pair.Second.Value - pair.First.Value) * 1e9 / (last.Updated - first.Updated))
        : [];

    public static long Packets(IEnumerable<Metric> metrics) =>
        metrics.Where(metric => metric.Name is "feed_line_a_packets" or "feed_line_b_packets").Sum(metric => metric.Value);

    /// <param name="reading">The counters now.</param>
    /// <param name="indexSeq">The <c>seq</c> of the newest index value, read after them.</param>
    public void Add(CountersReading reading, long indexSeq)
    {
        var last = _readings.LastOrDefault();
        if (last?.Started != reading.Started || last.Updated > reading.Updated)
        {
            _readings.Clear();
        }

        if (_readings is [] || indexSeq != _indexSeq)
        {
            (_indexSeq, _firstPacketSinceIndex, PacketsWithoutIndex) = (indexSeq, null, TimeSpan.Zero);
        }
        else if (Packets(reading.Metrics) > Packets(last!.Metrics))
        {
            _firstPacketSinceIndex ??= reading.Updated;
            PacketsWithoutIndex = TimeSpan.FromMicroseconds((reading.Updated - _firstPacketSinceIndex.Value) / 1000);
        }

        _readings.RemoveAll(each => each.Updated == reading.Updated || reading.Updated - each.Updated > KeptNanos);
        _readings.Add(reading);
    }
}
