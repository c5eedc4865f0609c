using System.Net;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Platform.Network;

namespace Touchline.Simulation.Exchange;

/// <summary>An incremental line, and what goes wrong on it.</summary>
internal sealed record LineSettings(IPEndPoint Address, LineFaults Faults);

/// <summary>What an <see cref="ExchangeChannel"/> sends, where and when.</summary>
/// <param name="Channel">The number that definitions carry and replay requests must name.</param>
/// <param name="Lines">Line A, and line B if there is one.</param>
internal sealed record ExchangeSettings(ushort Channel, IReadOnlyList<LineSettings> Lines)
{
    public const double MaxSpeed = double.PositiveInfinity;

    public HostInterface Interface { get; init; } = HostInterface.Loopback;

    public int TimeToLive { get; init; } = 1;

    public TemplateFamily Templates { get; init; } = TemplateFamily.Exponent9;

    /// <summary>Seconds of tick time for each second of real time, or <see cref="MaxSpeed"/>.</summary>
    public double Speed { get; init; } = 1;

    /// <summary>Packets a second. Without it, a receiver on this host sets the pace.</summary>
    public int? MaxRate { get; init; }

    /// <summary>Whether each tick is stamped with the moment at which it is due to be sent.</summary>
    public bool Restamp { get; init; }

    /// <summary>Ticks share a packet only within one interval of this length. At zero, none do.</summary>
    public TimeSpan Pack { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The silence, in tick time, after which a heartbeat goes.</summary>
    public TimeSpan Heartbeat { get; init; } = TimeSpan.FromSeconds(5);

    public uint FirstPacket { get; init; } = 1;

    public uint LastPacket { get; init; } = uint.MaxValue;

    public int Seed { get; init; } = 1;

    public IPEndPoint? Snapshots { get; init; }

    public IPEndPoint? Definitions { get; init; }

    /// <summary>The real time between loops of the snapshot and definitions feeds.</summary>
    public TimeSpan LoopInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Where the TCP replay server listens.</summary>
    public IPEndPoint? Replay { get; init; }

    public ReplayLogon Logon { get; init; } = ReplayLogon.Default;

    public ReplaySchema ReplaySchema { get; init; } = ReplaySchema.Core;

    /// <summary>How long recovery is still served after the last packet.</summary>
    public TimeSpan Linger { get; init; } = TimeSpan.FromSeconds(3);
}
