using NATS.Client.Core;
using Touchline.Output;

namespace Touchline.Operations.Relay;

/// <summary>What a relay reads, and where it publishes.</summary>
internal sealed record RelaySettings
{
    public required string Journal { get; init; }

    public required NatsOpts Connection { get; init; }

    public required string Stream { get; init; }

    /// <summary>What every subject starts with.</summary>
    public required string Prefix { get; init; }

    public required EventTypes Types { get; init; }

    /// <summary>For a stream that the relay creates; null for three in a cluster, otherwise one.</summary>
    public int? Replicas { get; init; }

    /// <summary>For a stream that the relay creates; zero for no limit.</summary>
    public TimeSpan MaxAge { get; init; }

    /// <summary>Events before this are not relayed.</summary>
    public long? From { get; init; }

    /// <summary>Whether to stop at the journal's end.</summary>
    public bool Once { get; init; }

    /// <summary>How long the server may be out of reach; null for ever.</summary>
    public TimeSpan? Timeout { get; init; }
}
