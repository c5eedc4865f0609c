using System.Net;

namespace Touchline.Pipeline.Mold;

/// <summary>What a <see cref="MoldSubscriber"/> listens to.</summary>
/// <param name="Address">The address or multicast group that events are sent to.</param>
public sealed record MoldSubscription(IPEndPoint Address)
{
    /// <summary>The name or address of the interface that a group is joined on. The default is loopback.</summary>
    public string? Interface { get; init; }

    /// <summary>Where to ask for lost events. Without it, a loss throws an <see cref="EventsLostException"/>.</summary>
    public IPEndPoint? RequestServer { get; init; }

    /// <summary>The request servers of a cluster's other nodes. Each request goes to all, and the leader answers.</summary>
    public IReadOnlyList<IPEndPoint> OtherRequestServers { get; init; } = [];

    /// <summary>The <c>seq</c> of the first event wanted. Without it, the subscriber starts with the first packet that it hears.</summary>
    public long? From { get; init; }

    /// <summary>The session that <see cref="From"/> belongs to. Without it, the subscriber takes the first session that it hears.</summary>
    public string? Session { get; init; }

    /// <summary>How long a request waits before it is repeated; without a request server, how long a late packet is waited for.</summary>
    public TimeSpan RetryAfter { get; init; } = TimeSpan.FromMilliseconds(10);

    /// <summary>How long requests may go unanswered, or only another session be heard, before that is an error.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(5);
}

/// <summary>Events were lost and cannot be had again. The subscriber goes on after them.</summary>
public sealed class EventsLostException : IOException
{
    internal EventsLostException(long first, long count, string cause)
        : base($"events {first} to {first + count - 1} are lost: {cause}.") => (First, Count) = (first, count);

    /// <summary>The <c>seq</c> of the first lost event.</summary>
    public long First { get; }

    /// <summary>How many events were lost.</summary>
    public long Count { get; }
}

/// <summary>
/// A cluster's leader was lost before events that it had sent were replicated. The subscriber goes back to the first of them and gives the
/// new leader's events, which are often the same and need not be.
/// </summary>
public sealed class EventsRetractedException : IOException
{
    internal EventsRetractedException(long first, long count)
        : base($"events {first} to {first + count - 1} are retracted: their leader was lost before they were replicated. Their numbers are used again.") =>
        (First, Count) = (first, count);

    /// <summary>The <c>seq</c> of the first retracted event.</summary>
    public long First { get; }

    /// <summary>How many events were retracted.</summary>
    public long Count { get; }
}
