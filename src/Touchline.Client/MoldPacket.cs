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

    /// <summary>A cluster's session is six characters of its journal's, a dash, and three digits of the term.</summary>
    private const int DashAt = 6;

    private const string Digits = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

    /// <summary>The session of a journal, which lasts as long as its sequence numbers do.</summary>
    public static Symbol SessionOf(ulong journalId) =>
        new(string.Concat(Enumerable.Range(0, SessionLength).Select(i => Digits[(int)(journalId >> (5 * i)) & 31])));

    /// <summary>The session of one term of a cluster. Two leaders may send at once, and so never share a session.</summary>
    public static Symbol SessionOf(ulong journalId, long term) =>
        new($"{SessionOf(journalId).ToString()[..DashAt]}-{Digits[(int)(term >> 10) & 31]}{Digits[(int)(term >> 5) & 31]}{Digits[(int)term & 31]}");

    /// <summary>The session of the term after this one's; empty where this is no cluster's.</summary>
    public static Symbol NextTerm(Symbol session)
    {
        if (session.Utf8.Length != SessionLength || session.Utf8[DashAt] != '-')
        {
            return default;
        }

        Span<byte> text = stackalloc byte[SessionLength];
        session.Utf8.CopyTo(text);
        for (var (at, carries) = (SessionLength - 1, true); carries && at > DashAt; at--)
        {
            var digit = (Digits.IndexOf((char)text[at], StringComparison.Ordinal) + 1) % Digits.Length;
            (text[at], carries) = ((byte)Digits[digit], digit == 0);
        }

        return Symbol.TryCreate(text, out var next) ? next : default;
    }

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

    public Symbol Session { get; set; } = session;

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
        new MoldHeader(Session, _first, (ushort)Count).Write(_bytes);
        Count = 0;
        return _bytes.AsSpan(0, length);
    }

    /// <summary>A heartbeat or the end of the session.</summary>
    public ReadOnlySpan<byte> Signal(long nextSeq, ushort count) => new MoldHeader(Session, nextSeq, count).Write(_bytes);
}
