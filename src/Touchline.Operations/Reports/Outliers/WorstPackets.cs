namespace Touchline.Operations.Reports.Outliers;

/// <summary>
/// The slowest packets of a run, in constant memory, each matched with the pause that held it up. A log writes a pause close to the
/// packets that it delayed, before them or after. Packets that waited at the same time are one incident, and only the slowest is kept.
/// </summary>
internal sealed class WorstPackets
{
    public const int Kept = 20;

    private const int RecentPauses = 64;

    private readonly List<(SlowPacket Packet, Pause? Pause)> _worst = [];
    private readonly Queue<Pause> _recent = new();

    /// <summary>Slowest first.</summary>
    public IEnumerable<(SlowPacket Packet, Cause Cause)> All => _worst.Select(each => (each.Packet, Cause.Of(each.Packet, each.Pause)));

    public void Add(Pause pause)
    {
        _recent.Enqueue(pause);
        if (_recent.Count > RecentPauses)
        {
            _recent.Dequeue();
        }

        for (var at = 0; at < _worst.Count; at++)
        {
            var (packet, earlier) = _worst[at];
            _worst[at] = (packet, Share(pause, packet) > Share(earlier, packet) ? pause : earlier);
        }
    }

    public void Add(SlowPacket packet)
    {
        Add(packet.Handling);
        if (_worst.Exists(other => IsSameIncident(other) && other.Packet.Total >= packet.Total))
        {
            return;
        }

        _worst.RemoveAll(IsSameIncident);
        _worst.Insert(_worst.Count(other => other.Packet.Total >= packet.Total), (packet, _recent.MaxBy(pause => Share(pause, packet))));
        if (_worst.Count > Kept)
        {
            _worst.RemoveAt(Kept);
        }

        bool IsSameIncident((SlowPacket Packet, Pause?) other) =>
            other.Packet.Arrived - packet.Arrived < packet.Total && packet.Arrived - other.Packet.Arrived < other.Packet.Total;
    }

    private static long Share(Pause? pause, SlowPacket packet) => pause?.Overlap(packet.Arrived, packet.Socket) ?? 0;
}
