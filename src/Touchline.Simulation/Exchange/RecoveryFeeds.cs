using Touchline.Feeds.Mdp.Encode;
using Touchline.Platform.Linux;

namespace Touchline.Simulation.Exchange;

/// <summary>The definitions feed and the snapshot feed, either of which may be off. Each repeats all that it knows, in loops.</summary>
internal sealed class RecoveryFeeds(ExchangeSettings settings, Action<string> warn) : IDisposable
{
    private readonly PacedSender? _definitions = settings.Definitions is { } address ? new(address, settings, warn) : null;
    private readonly PacedSender? _snapshots = settings.Snapshots is { } address ? new(address, settings, warn) : null;

    /// <summary>The <see cref="Uptime"/> of the next loop.</summary>
    public long NextLoop { get; private set; }

    public void LoopIfDue(MdpEncoder encoder)
    {
        if (Uptime.Nanos < NextLoop)
        {
            return;
        }

        if (_definitions is not null)
        {
            encoder.SendDefinitions(new PacketWriter(_definitions.Send));
        }

        if (_snapshots is not null)
        {
            encoder.SendSnapshots(new PacketWriter(_snapshots.Send));
        }

        NextLoop = Uptime.After(settings.LoopInterval);
    }

    public void Dispose()
    {
        _definitions?.Dispose();
        _snapshots?.Dispose();
    }
}
