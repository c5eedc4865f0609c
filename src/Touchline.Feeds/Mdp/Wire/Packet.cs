using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>A sequence number, a sending time and then messages, read in place. It has at least <see cref="MinLength"/> bytes.</summary>
internal readonly ref struct Packet(ReadOnlySpan<byte> bytes)
{
    public const int HeaderLength = 12;
    public const int MinLength = HeaderLength + Message.HeaderLength;

    /// <summary>CME sends at most 1,420 bytes.</summary>
    public const int MaxLength = 2048;

    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    public uint Sequence => BinaryPrimitives.ReadUInt32LittleEndian(Bytes);

    public Timestamp SendingTime => new(BinaryPrimitives.ReadInt64LittleEndian(Bytes[4..]));

    /// <summary>Whether every message, and every field that is read, lies within bounds. Only such a packet's messages may be enumerated.</summary>
    public bool IsWellFormed()
    {
        var rest = Bytes[HeaderLength..];
        while (rest.Length >= Message.HeaderLength)
        {
            int size = BinaryPrimitives.ReadUInt16LittleEndian(rest);
            if (size < Message.HeaderLength || size > rest.Length || !new Message(rest[..size]).IsWellFormed())
            {
                return false;
            }

            rest = rest[size..];
        }

        return rest.IsEmpty && SendingTime.IsInRange;
    }

    public Enumerator GetEnumerator() => new(Bytes[HeaderLength..]);

    public ref struct Enumerator(ReadOnlySpan<byte> messages)
    {
        private ReadOnlySpan<byte> _rest = messages;

        public Message Current { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            if (_rest.IsEmpty)
            {
                return false;
            }

            int size = BinaryPrimitives.ReadUInt16LittleEndian(_rest);
            Current = new Message(_rest[..size]);
            _rest = _rest[size..];
            return true;
        }
    }
}
