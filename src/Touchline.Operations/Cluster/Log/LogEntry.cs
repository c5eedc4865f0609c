using Touchline.Journal.Log;
using Touchline.Journal.Replication;
using Touchline.Market;

namespace Touchline.Operations.Cluster.Log;

/// <summary>The log stores these numbers.</summary>
internal enum EntryKind : byte
{
    /// <summary>Starts a term: its node now leads.</summary>
    Claim = 1,

    /// <summary>The journal's next records. An entry with none only renews the lease.</summary>
    Records = 2,

    /// <summary>A part of a snapshot. The first part starts with the length of the whole, and the <c>seq</c> of the next event.</summary>
    Snapshot = 3,

    /// <summary>The records since that snapshot, sent again for a node that starts from it.</summary>
    Backfill = 4,

    /// <summary>The leader has stopped and all its records are in the log, so a standby need not wait for the lease.</summary>
    Release = 5,

    /// <summary>The leader has lost the packets that the payload's input names, and pauses so that a standby which has them can take over.</summary>
    Offer = 6,
}

/// <summary>One message of the replicated log. Each says all that a node needs to know of the log if it is the last.</summary>
internal sealed record LogEntry
{
    private const int Version = 1;

    /// <summary>Its sequence number in the stream, which is not stored in it.</summary>
    public required long Position { get; init; }

    public required EntryKind Kind { get; init; }

    /// <inheritdoc cref="NodeState.LogId"/>
    public required long LogId { get; init; }

    public required long Term { get; init; }

    /// <summary>The name of the node that wrote it, and its <see cref="NodeState.NodeId"/>.</summary>
    public required string Leader { get; init; }

    public required long LeaderId { get; init; }

    public required string Profile { get; init; }

    /// <summary>The id that every node's journal has.</summary>
    public required ulong JournalId { get; init; }

    /// <inheritdoc cref="NodeState.SnapshotAt"/>
    public required long SnapshotAt { get; init; }

    /// <summary>How far the leader's own journal is replicated once this entry is stored. Other nodes' journals have other positions.</summary>
    public required LogPosition End { get; init; }

    /// <inheritdoc cref="NodeState.ReplicatedSeq"/>
    public required long ReplicatedSeq { get; init; }

    /// <inheritdoc cref="NodeState.PublishedSeq"/>
    public required long PublishedSeq { get; init; }

    public required Timestamp Written { get; init; }

    public ReadOnlyMemory<byte> Payload { get; init; }

    private static ReadOnlySpan<byte> Magic => "TLOG"u8;

    /// <summary>The entry that a node appends next.</summary>
    public static LogEntry After(in NodeState state, EntryKind kind, string profile, ulong journalId, Timestamp now) => new()
    {
        Position = state.Position + 1,
        Kind = kind,
        LogId = state.LogId,
        Term = state.Term + (kind == EntryKind.Claim ? 1 : 0),
        Leader = state.Node.ToString(),
        LeaderId = state.NodeId,
        Profile = profile,
        JournalId = journalId,
        SnapshotAt = state.SnapshotAt,
        End = state.End,
        ReplicatedSeq = state.ReplicatedSeq,
        PublishedSeq = state.PublishedSeq,
        Written = now,
    };

    /// <exception cref="InvalidDataException">The bytes are not an entry of this version.</exception>
    public static LogEntry Read(long position, byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            if (!reader.ReadBytes(Magic.Length).AsSpan().SequenceEqual(Magic))
            {
                throw new InvalidDataException("it is not an entry of a replicated log");
            }

            return reader.ReadInt32() is var version and not Version
                ? throw new InvalidDataException($"its format is version {version}, and this release reads version {Version}")
                : new LogEntry
                {
                    Position = position,
                    Kind = (EntryKind)reader.ReadByte(),
                    LogId = reader.ReadInt64(),
                    Term = reader.ReadInt64(),
                    Leader = reader.ReadString(),
                    LeaderId = reader.ReadInt64(),
                    Profile = reader.ReadString(),
                    JournalId = reader.ReadUInt64(),
                    SnapshotAt = reader.ReadInt64(),
                    End = new LogPosition(reader.ReadInt64(), reader.ReadInt32()) { Ahead = reader.ReadInt64() },
                    ReplicatedSeq = reader.ReadInt64(),
                    PublishedSeq = reader.ReadInt64(),
                    Written = new Timestamp(reader.ReadInt64()),
                    Payload = bytes.AsMemory((int)reader.BaseStream.Position),
                };
        }
        catch (Exception failure) when (failure is IOException or FormatException)
        {
            throw new InvalidDataException("it is cut short", failure);
        }
    }

    /// <summary>The state of the node that wrote this entry, once it is stored.</summary>
    public NodeState StoredBy(in NodeState writer) => TakenBy(writer) with { End = End, ReplicatedSeq = ReplicatedSeq };

    /// <summary>The state of any node that has this entry, but for what depends on its own journal.</summary>
    public NodeState TakenBy(in NodeState node) =>
        node with { LogId = LogId, Position = Position, Term = Term, Leader = new Symbol(Leader), SnapshotAt = SnapshotAt, PublishedSeq = PublishedSeq };

    public ReadOnlyMemory<byte> ToBytes()
    {
        var bytes = new MemoryStream(256 + Payload.Length);
        using var writer = new BinaryWriter(bytes);
        writer.Write(Magic);
        writer.Write(Version);
        writer.Write((byte)Kind);
        writer.Write(LogId);
        writer.Write(Term);
        writer.Write(Leader);
        writer.Write(LeaderId);
        writer.Write(Profile);
        writer.Write(JournalId);
        writer.Write(SnapshotAt);
        writer.Write(End.Segment);
        writer.Write(End.Offset);
        writer.Write(End.Ahead);
        writer.Write(ReplicatedSeq);
        writer.Write(PublishedSeq);
        writer.Write(Written.UnixNanos);
        writer.Write(Payload.Span);
        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }
}
