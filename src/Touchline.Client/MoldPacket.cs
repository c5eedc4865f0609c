using System.Buffers.Binary;
using System.Security.Cryptography;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Pipeline.Mold;

namespace Touchline.Client;

/// <summary>MoldUDP64's header, which is also the whole of a request.</summary>
/// <param name="Session">Ten characters.</param>
/// <param name="Seq">The number of the first message; in a heartbeat, of the next.</param>
/// <param name="Count">How many messages follow, or are asked for.</param>
internal readonly record struct MoldHeader(Symbol Session, long Seq, ushort Count)
{
    public const int Size = 20;
    public const ushort Heartbeat = 0, EndOfSession = ushort.MaxValue;

    private const int SessionLength = 10, CountAt = 18;

    /// <summary>The session of a journal, which lasts as long as its sequence numbers do.</summary>
    public static Symbol SessionOf(ulong journalId) =>
        new(string.Concat(Enumerable.Range(0, SessionLength).Select(i => "0123456789ABCDEFGHJKMNPQRSTVWXYZ"[(int)(journalId >> (5 * i)) & 31])));

    public static Symbol NewSession() => SessionOf(BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong))));

    public static bool TryRead(ReadOnlySpan<byte> packet, out MoldHeader header)
    {
        header = packet.Length >= Size && Symbol.TryCreate(packet[..SessionLength], out var session)
            ? new(session, BinaryPrimitives.ReadInt64BigEndian(packet[SessionLength..]), BinaryPrimitives.ReadUInt16BigEndian(packet[CountAt..]))
            : default;
        return !header.Session.IsEmpty && header.Seq is > 0 and < long.MaxValue / 2;
    }

    public Span<byte> Write(Span<byte> packet)
    {
        var session = Session;
        session.Utf8.CopyTo(packet);
        BinaryPrimitives.WriteInt64BigEndian(packet[SessionLength..], Seq);
        BinaryPrimitives.WriteUInt16BigEndian(packet[CountAt..], Count);
        return packet[..Size];
    }
}

/// <summary>Gathers consecutive events into one downstream packet.</summary>
internal sealed class MoldPacket(Symbol session)
{
    /// <summary>As many as leave the packet within an Ethernet frame.</summary>
    public const int MaxEvents = 11;

    public const int BlockSize = sizeof(ushort) + BinaryEvent.Size;
    public const int MaxSize = MoldHeader.Size + (MaxEvents * BlockSize);

    private readonly byte[] _bytes = new byte[MaxSize];
    private long _first;

    public int Count { get; private set; }

    public void Add(in EngineEvent engineEvent)
    {
        _first = Count == 0 ? engineEvent.Seq : _first;
        var block = _bytes.AsSpan(MoldHeader.Size + (Count++ * BlockSize), BlockSize);
        BinaryPrimitives.WriteUInt16BigEndian(block, BinaryEvent.Size);
        BinaryEvent.Write(block[sizeof(ushort)..], engineEvent);
    }

    /// <summary>The packet of the events added so far. The next event starts another.</summary>
    public ReadOnlySpan<byte> Take()
    {
        var length = MoldHeader.Size + (Count * BlockSize);
        new MoldHeader(session, _first, (ushort)Count).Write(_bytes);
        Count = 0;
        return _bytes.AsSpan(0, length);
    }

    /// <summary>A heartbeat or the end of the session.</summary>
    public ReadOnlySpan<byte> Signal(long nextSeq, ushort count) => new MoldHeader(session, nextSeq, count).Write(_bytes);
}
