using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Operations.Cluster.Following;

/// <summary>A datagram that a standby has heard.</summary>
internal sealed record HeldDatagram(ushort Channel, FeedLine Line, byte[] Bytes, Timestamp Arrived)
{
    /// <summary>Whether it is a numbered packet of line A or B.</summary>
    public bool IsIncremental { get; } = Line is FeedLine.A or FeedLine.B && Bytes.Length >= Packet.MinLength;

    public uint Sequence => new Packet(Bytes).Sequence;

    public Timestamp Sent => new Packet(Bytes).SendingTime;
}

/// <summary>
/// The datagrams that a standby has heard and the log does not cover yet. A packet is covered once the log holds its end, or that of a
/// later one. It has no socket and no clock.
/// </summary>
internal sealed class HeldPackets(long mostBytes)
{
    /// <summary>How far into a line's queue a covered packet is looked for, behind ones that came out of order.</summary>
    private const int LookAhead = 16;

    /// <summary>About what a datagram costs beside its bytes.</summary>
    private const int OverheadBytes = 128;

    private readonly Dictionary<(ushort Channel, FeedLine Line), LinkedList<HeldDatagram>> _lines = [];
    private readonly Dictionary<ushort, (uint Sequence, Timestamp Sent, Timestamp SequenceStart)> _replicated = [];
    private long _bytes;

    /// <summary>The datagrams that were dropped for want of room.</summary>
    public long Dropped { get; private set; }

    public void Add(HeldDatagram datagram)
    {
        if (!_lines.TryGetValue((datagram.Channel, datagram.Line), out var line))
        {
            line = _lines[(datagram.Channel, datagram.Line)] = [];
        }

        line.AddLast(datagram);
        for (_bytes += datagram.Bytes.Length + OverheadBytes; _bytes > mostBytes && TakeOldest() is not null;)
        {
            Dropped++;
        }
    }

    /// <summary>Notes that the log holds a packet's end.</summary>
    public void Cover(in Input packetEnd)
    {
        var hasRestarted = _replicated.TryGetValue(packetEnd.Channel, out var before) && packetEnd.Sequence < before.Sequence;
        _replicated[packetEnd.Channel] = (packetEnd.Sequence, packetEnd.Time, hasRestarted ? packetEnd.Time : before.SequenceStart);
    }

    /// <summary>The covered datagram that arrived first; null for none. Snapshots and definitions wait for the packets that came before them.</summary>
    public HeldDatagram? TakeCovered()
    {
        LinkedListNode<HeldDatagram>? first = null;
        foreach (var line in _lines.Values)
        {
            first = FindCovered(line) is { } found && (first is null || found.Value.Arrived < first.Value.Arrived) ? found : first;
        }

        // What a covered packet has overtaken by a second is a stray, which the leader did not use.
        while (first?.Previous is { } stray && first.Value.Arrived - stray.Value.Arrived > Timestamp.NanosPerSecond)
        {
            Take(stray);
        }

        return Take(first);
    }

    /// <summary>The datagram that arrived first, covered or not; null for none.</summary>
    public HeldDatagram? TakeOldest() => Take(_lines.Values.Where(line => line.Count > 0).MinBy(line => line.First!.Value.Arrived)?.First);

    /// <summary>When the standby heard the very next packet of a channel, which the leader has yet to use; null where there is none.</summary>
    public Timestamp? NextPacketHeardAt() => _lines.Values
        .Select(line => line.First?.Value)
        .Where(first => first is { IsIncremental: true } && _replicated.TryGetValue(first.Channel, out var last) && first.Sequence == last.Sequence + 1)
        .Min(first => first?.Arrived);

    /// <summary>Whether every packet of a range is held, from either line.</summary>
    public bool Holds(ushort channel, uint first, uint count) => _lines.Values.SelectMany(line => line)
        .Where(each => each.IsIncremental && each.Channel == channel && each.Sequence - first < count)
        .DistinctBy(each => each.Sequence).Count() == count;

    private HeldDatagram? Take(LinkedListNode<HeldDatagram>? node)
    {
        node?.List!.Remove(node);
        _bytes -= node is null ? 0 : node.Value.Bytes.Length + OverheadBytes;
        return node?.Value;
    }

    private LinkedListNode<HeldDatagram>? FindCovered(LinkedList<HeldDatagram> line)
    {
        if (line.First is { Value: { Line: not (FeedLine.A or FeedLine.B) } other } head)
        {
            return IsWaiting(other.Channel, FeedLine.A, other.Arrived) || IsWaiting(other.Channel, FeedLine.B, other.Arrived) ? null : head;
        }

        var node = line.First;
        for (var left = LookAhead; node is not null && !IsCovered(node.Value);)
        {
            node = --left > 0 ? node.Next : null;
        }

        return node;
    }

    private bool IsWaiting(ushort channel, FeedLine line, Timestamp before) => _lines.GetValueOrDefault((channel, line))?.First?.Value.Arrived <= before;

    /// <summary>A low number at a later time belongs to the next sequence, and a high one from before this sequence began to the last.</summary>
    private bool IsCovered(HeldDatagram datagram) => !datagram.IsIncremental
        || (_replicated.TryGetValue(datagram.Channel, out var last)
            && datagram.Sent <= last.Sent && (datagram.Sequence <= last.Sequence || datagram.Sent < last.SequenceStart));
}
