namespace Touchline.Pipeline.Threading;

/// <summary>What a thread does when its stages have no work.</summary>
public enum WaitMode
{
    /// <summary>Keeps the core. The fastest, where nothing else needs it.</summary>
    Spin,

    /// <summary>Offers the core to other threads between polls.</summary>
    Yield,

    /// <summary>Sleeps in the kernel until there is work.</summary>
    Block,
}

/// <summary>The core of each stage. Stages on one core share a thread, and those without a core share an unpinned one.</summary>
/// <param name="Feed">The core that reads and decodes packets.</param>
/// <param name="Engine">The core of the engine and the handler.</param>
/// <param name="Output">The core that sends MoldUDP64. If there is none to send and no other stage has the core, it prints.</param>
/// <param name="Wait">What the stages do when idle.</param>
public sealed record Placement(int? Feed, int? Engine, int? Output, WaitMode Wait)
{
    /// <summary>Cores are numbered below this.</summary>
    public const int MaxCores = Affinity.MaxCores;

    internal int[] Cores => [.. new[] { Feed, Engine, Output }.OfType<int>().Distinct().Order()];

    /// <summary>The calling thread's cores that no stage has.</summary>
    private int[] OtherCores => [.. Affinity.AllowedCores().Except(Cores)];

    /// <summary>The default for this process: its affinity, cut down to what its CPU quota pays for.</summary>
    public static Placement ForThisHost() => For([.. Affinity.AllowedCores().TakeLast(Environment.ProcessorCount)]);

    /// <summary>The stages where a user puts them. They spin only if all are pinned and the process has another core for everything else.</summary>
    public static Placement Of(int? feed, int? engine, int? output)
    {
        var blocking = new Placement(feed, engine, output, WaitMode.Block);
        var canSpin = feed.HasValue && engine.HasValue && output.HasValue && blocking.OtherCores.Length > 0;
        return canSpin ? blocking with { Wait = WaitMode.Spin } : blocking;
    }

    /// <summary>Takes the highest cores, since interrupts and daemons favour the lowest, and spins only if that leaves one free.</summary>
    internal static Placement For(ReadOnlySpan<int> cores) => cores switch
    {
        [_, .., var feed, var engine, var output] => new(feed, engine, output, WaitMode.Spin),
        [_, var shared, var output] => new(shared, shared, output, WaitMode.Spin),
        _ => new(cores[^1], cores[^1], cores[^1], WaitMode.Block),
    };

    /// <summary>As <c>--cores</c> takes it.</summary>
    public override string ToString() => $"feed={Name(Feed)},engine={Name(Engine)},output={Name(Output)}";

    private static string Name(int? core) => core is null ? "any" : $"{core}";
}
