using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Journal.Log;
using Touchline.Pipeline.Embedding;
using Touchline.Pipeline.Mold;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline;

/// <summary>What a <see cref="LiveProcessor"/> reads, how it runs and where events go. It needs <see cref="Listen"/>, <see cref="Source"/> or both.</summary>
public sealed record LiveOptions
{
    /// <summary>The addresses on which CME MDP 3.0 arrives.</summary>
    public IReadOnlyList<Subscription> Listen { get; init; } = [];

    /// <summary>Ticks from a source of your own.</summary>
    public ITickSource? Source { get; init; }

    /// <summary>What moves time, how long lost packets are waited for, and how packets become ticks.</summary>
    public FeedSettings Feed { get; init; } = new();

    /// <summary>The credentials for the servers of TCP replay.</summary>
    public ReplayLogon ReplayLogon { get; init; } = ReplayLogon.Default;

    /// <summary>The underlyings and their contracts; Nadex's catalog by default.</summary>
    public Rules Rules { get; init; } = Rules.Standard;

    /// <summary>How the engine runs. <see cref="EngineOptions.Live"/> is always taken as set.</summary>
    public EngineOptions Engine { get; init; } = new();

    /// <summary>The cores of the stages, and how they wait. By default they share one unpinned thread, which sleeps when idle.</summary>
    public Placement Placement { get; init; } = new(null, null, null, WaitMode.Block);

    /// <summary>Where inputs and events are recorded, and resumed from; null for nowhere.</summary>
    public JournalSettings? Journal { get; init; }

    /// <summary>Where events are sent as MoldUDP64; null for nowhere.</summary>
    public MoldSettings? Mold { get; init; }

    /// <summary>How events are printed on standard output; null for not at all.</summary>
    public PrintSettings? Print { get; init; }

    /// <summary>The file through which counters are shared with <c>touchline monitor</c>. By default it lies in the journal's folder, if any.</summary>
    public string? CountersPath { get; init; }

    /// <summary>The file that takes each second's latencies and outliers, for <c>touchline report</c>; null for none.</summary>
    public string? LatencyLogPath { get; init; }

    /// <summary>Whether to keep in memory every page that the process touches.</summary>
    public bool LocksMemory { get; init; }

    /// <summary>Whether to tell systemd, where it started the process, that it is ready, and then feed its watchdog while every stage runs.</summary>
    public bool NotifiesSystemd { get; init; }

    /// <summary>The longest to spend compiling the hot path before listening. By default five seconds, and less when a journal resumes.</summary>
    public TimeSpan? WarmUp { get; init; }

    /// <summary>
    /// Takes each line that <c>touchline run</c> would write on standard error, where they go by default. Warnings start with
    /// <c>warning:</c>. It is called on any thread but those of the stages.
    /// </summary>
    public Action<string> Notify { get; init; } = line => Console.Error.WriteLine(line);

    /// <summary>Whether the sockets go unread, and MoldUDP64 unsent, until <see cref="LiveProcessor.StartFeed"/>.</summary>
    internal bool StandsBy { get; init; }

    internal bool WarnsOfSmallBuffer { get; init; } = true;

    /// <summary>Checks that the options fit together, and opens nothing. A new processor does this too.</summary>
    /// <exception cref="ArgumentException">They do not. The message is meant for the user.</exception>
    public void Validate()
    {
        var mistake = Listen.Count == 0 && Source is null && !StandsBy ? "there is neither an address to listen on nor a source of ticks."
            : Mold?.Requests is not null && Journal is null ? "MoldUDP64 requests are answered from the journal, so they need one."
            : Placement.Cores.Any(core => core is < 0 or >= Placement.MaxCores) ? $"a core is numbered from 0 to {Placement.MaxCores - 1}."
            : Source is not null && Listen.Count > 0 && Feed.MaxInstruments > TickWriter.MaxFirstInstrument
                ? $"beside a source of ticks, the feed may have at most {TickWriter.MaxFirstInstrument} instruments."
            : Subscription.FindMistake(Listen);
        if (mistake is not null)
        {
            throw new ArgumentException(mistake);
        }
    }
}
