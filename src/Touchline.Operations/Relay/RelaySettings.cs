using Touchline.Operations.Nats;
using Touchline.Output;

namespace Touchline.Operations.Relay;

/// <summary>The stream of events, and what its subjects start with.</summary>
internal sealed record EventStreamSettings(StreamSettings Stream, string Prefix);

/// <summary>What a relay reads, and where it publishes.</summary>
internal sealed record RelaySettings
{
    public required string Journal { get; init; }

    public required NatsAccess Access { get; init; }

    public required EventStreamSettings Events { get; init; }

    public required EventTypes Types { get; init; }

    /// <summary>Events before this are not relayed.</summary>
    public long? From { get; init; }

    /// <summary>Whether to stop at the journal's end.</summary>
    public bool Once { get; init; }

    /// <summary>How long the server may be out of reach; null for ever.</summary>
    public TimeSpan? Timeout { get; init; }
}
