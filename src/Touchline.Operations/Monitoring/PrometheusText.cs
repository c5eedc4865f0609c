using Prometheus;
using Touchline.Engine;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Operations.Monitoring;

/// <summary>A status as Prometheus metrics, in its base units and with its suffixes.</summary>
internal sealed class PrometheusText
{
    private const string Nanoseconds = "_nanoseconds", Milliseconds = "_milliseconds";

    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();
    private readonly MetricFactory _factory;

    public PrometheusText(Status status)
    {
        _factory = Metrics.WithCustomRegistry(_registry);
        Gauge("up", "Whether the processor is running, hears a line, and has a journal that can be read", status.Health == Health.Down ? 0 : 1);
        Gauge("last_seq", "The newest event read from the journal", status.Market.LastSeq);
        Gauge("trading_hours", "Whether any underlying is due an index value now", status.IsInTradingHours ? 1 : 0);
        Gauge("held_contracts", "Contracts that wait for an operator's decision", status.Market.Held.Count);
        foreach (var kind in Enum.GetValues<ProblemKind>())
        {
            var isPresent = status.Problems.Any(problem => problem.Kind == kind);
            Gauge("problem", "Whether the health check finds a problem of this kind", isPresent ? 1 : 0, ("kind", Words<ProblemKind>.Of(kind)));
        }

        if (status.Disk is var (free, total, _))
        {
            Gauge("disk_free_bytes", "Free space on the journal's file system", free);
            Gauge("disk_size_bytes", "The size of the journal's file system", total);
        }

        if (status.Node is { } node)
        {
            Add(node);
        }

        foreach (var metric in status.Metrics)
        {
            Add(metric);
        }

        foreach (var state in status.Market.Published)
        {
            Add(state, status.AgeSeconds(state));
        }

        foreach (var (number, channel) in status.Market.Channels)
        {
            Gauge("line_down", "Whether a line has gone silent", channel.LineAIsDown ? 1 : 0, ("channel", $"{number}"), ("line", "a"));
            Gauge("line_down", "Whether a line has gone silent", channel.LineBIsDown ? 1 : 0, ("channel", $"{number}"), ("line", "b"));
        }
    }

    public Task WriteTo(Stream stream) => _registry.CollectAndExportAsTextAsync(stream);

    private static (string Name, string Value) Label(string pair) => pair.Split('=', 2) switch
    {
        ["quantile", var name] => ("quantile", $"{Array.Find(LatencyCounts.Reported, each => each.Name == name).Quantile}"),
        var parts => (parts[0], parts[^1]),
    };

    private void Add(Metric metric)
    {
        var labels = Array.ConvertAll(metric.Labels.Split(',', StringSplitOptions.RemoveEmptyEntries), Label);
        if (!metric.IsGauge)
        {
            Count(metric.Name, metric.Description, metric.Value, labels);
        }
        else if (metric.Name.EndsWith(Nanoseconds, StringComparison.Ordinal))
        {
            Gauge($"{metric.Name[..^Nanoseconds.Length]}_seconds", metric.Description, metric.Value / 1e9, labels);
        }
        else if (metric.Name.EndsWith(Milliseconds, StringComparison.Ordinal))
        {
            Gauge($"{metric.Name[..^Milliseconds.Length]}_seconds", metric.Description, metric.Value / 1e3, labels);
        }
        else
        {
            Gauge(metric.Name, metric.Description, metric.Value, labels);
        }
    }

    private void Add(NodeStatus node)
    {
        var state = node.State;
        foreach (var role in Enum.GetValues<NodeRole>())
        {
            Gauge("cluster_role", "Whether the node has this role", state.Role == role ? 1 : 0, ("node", $"{state.Node}"), ("role", Words<NodeRole>.Of(role)));
        }

        Gauge("cluster_term", "The term of the log, which rises with each change of leader", state.Term);
        Gauge("cluster_replicated_seq", "The last event that is replicated", state.ReplicatedSeq);
        Gauge("cluster_lag_seconds", "How far the log is behind a leader, or a standby behind the log", node.LagSeconds);
        Gauge("cluster_unreplicated_events", "Events of a leader that a failover now would take back", node.UnreplicatedEvents);
        Gauge("cluster_unpublished_events", "Replicated events that are not in JetStream's subjects yet", node.UnpublishedEvents);
        if (node.HasStandby)
        {
            Gauge("cluster_standby_lag_events", "Replicated events that the standby has not reported", Math.Max(0, state.ReplicatedSeq - state.StandbySeq));
        }
    }

    private void Add(UnderlyingState state, long ageSeconds)
    {
        var (index, underlying) = (state.Index, ("underlying", state.Name.ToString()));
        Gauge("index_value", "The latest index value, for charts: events carry the exact one", (double)index.Value.Nanos / Price.Scale, underlying);
        Gauge("index_timestamp_seconds", "The second of the latest index value", index.Time.UnixSeconds, underlying);
        Gauge("index_age_seconds", "The age of the latest index value, by the processor's clock", ageSeconds, underlying);
        Gauge("open_brackets", "Touch brackets that are open", state.OpenBrackets, underlying);
        Count("touches", "Touches in the journal", state.Touches, underlying);
        foreach (var flag in Enum.GetValues<IndexWarnings>().Where(flag => flag != IndexWarnings.None))
        {
            var name = ("flag", Words<IndexWarnings>.Of(flag));
            Gauge("index_flagged", "Whether the latest index value has a flag", index.Flags.HasFlag(flag) ? 1 : 0, underlying, name);
        }
    }

    private void Gauge(string name, string help, double value, params (string Name, string Value)[] labels) =>
        _factory.CreateGauge($"touchline_{name}", help, [.. labels.Select(label => label.Name)])
            .WithLabels([.. labels.Select(label => label.Value)]).Set(value);

    private void Count(string name, string help, double value, params (string Name, string Value)[] labels) =>
        _factory.CreateCounter($"touchline_{name}_total", help, [.. labels.Select(label => label.Name)])
            .WithLabels([.. labels.Select(label => label.Value)]).IncTo(value);
}
