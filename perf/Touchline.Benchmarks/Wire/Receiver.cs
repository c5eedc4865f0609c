using Touchline.Market;

namespace Touchline.Benchmarks.Wire;

/// <summary>A program that reads the load. It prints "listening" on standard error when it is ready, and ends on SIGTERM.</summary>
/// <param name="Path">How it reads: <c>socket</c>, <c>ring</c> or <c>xdp</c>.</param>
internal abstract record Receiver(string Path)
{
    /// <summary>What it is, in a few words.</summary>
    public abstract string Name { get; }

    /// <summary>Writes the files that it needs, and returns its command line.</summary>
    public abstract string[] Prepare(Lane lane);

    /// <summary>After it has ended, how many packets it read.</summary>
    public abstract long CountPackets(Lane lane);

    /// <summary>After it has ended, when each triggering packet was due to be sent, and when it had its effect.</summary>
    public abstract IEnumerable<(Timestamp Due, Timestamp Done)> Triggers(Lane lane);
}
