using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Journal.Log;
using Touchline.Output;
using Touchline.Pipeline.Mold;
using Touchline.Pipeline.Threading;

namespace Touchline.Cli.Run;

/// <summary>All that a live run was asked for, read and checked before anything starts.</summary>
/// <param name="Listen">Where market data comes from.</param>
/// <param name="Feed">How it is decoded.</param>
/// <param name="Setup">The rules.</param>
/// <param name="Placement">The cores of the stages.</param>
/// <param name="OpenPrinter">Makes what prints events on a stream.</param>
internal sealed record RunPlan(ListenPlan Listen, FeedSettings Feed, EngineSetup Setup, Placement Placement, Func<Stream, IEventOutput> OpenPrinter)
{
    public ReplayLogon ReplayLogon { get; init; } = ReplayLogon.Default;

    public JournalSettings? Journal { get; init; }

    public MoldSettings? Mold { get; init; }

    public string? CountersPath { get; init; }

    public string? LatencyLogPath { get; init; }

    public bool WarnsOfSmallBuffer { get; init; } = true;

    public bool LocksMemory { get; init; }

    /// <summary>The longest that the warm-up may take; null leaves that to it.</summary>
    public TimeSpan? WarmUp { get; init; }
}
