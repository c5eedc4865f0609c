using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>A sequence number, a sending time and then messages, read in place. It has at least <see cref="MinLength"/> bytes.</summary>
internal readonly ref struct Packet(ReadOnlySpan<byte> bytes)
{
    public const int SendingTimeOffset = 4;
    public const int HeaderLength = 12;
    public const int MinLength = HeaderLength + Message.HeaderLength;

    /// <summary>CME sends at most 1,420 bytes.</summary>
    public const int MaxLength = 2048;

    public readonly ReadOnlySpan<byte> Bytes = bytes;

    public uint Sequence => Unchecked.Read<uint>(Bytes, 0);

    public Timestamp SendingTime => new(Unchecked.Read<long>(Bytes, SendingTimeOffset));

    /// <summary>All that follows the header, as one message.</summary>
    public Message FirstMessage
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Unchecked.From(Bytes, HeaderLength));
    }

    /// <summary>The time of its first book update or trade, if it has one.</summary>
    public Timestamp? EventTime
    {
        get
        {
            foreach (var message in this)
            {
                if (message.Template.Kind is MessageKind.Book or MessageKind.Trades)
                {
                    return message.TransactTime;
                }
            }

            return null;
        }
    }

    /// <summary>The time of its last book update or trade, if it has one.</summary>
    public Timestamp? LastEventTime
    {
        get
        {
            Timestamp? time = null;
            foreach (var message in this)
            {
                time = message.Template.Kind is MessageKind.Book or MessageKind.Trades ? message.TransactTime : time;
            }

            return time;
        }
    }

    /// <summary>Whether every message, and every field that is read, lies within bounds. Only such a packet's messages may be enumerated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsWellFormed() => Check(Bytes);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool Check(ReadOnlySpan<byte> bytes)
    {
        var rest = Unchecked.From(bytes, HeaderLength);
        while (rest.Length >= Message.HeaderLength)
        {
            int size = Unchecked.Read<ushort>(rest, 0);
            if (size > rest.Length || !new Message(Unchecked.Slice(rest, 0, size)).IsWellFormed())
            {
                return false;
            }

            rest = Unchecked.From(rest, size);
        }

        return rest.IsEmpty && new Packet(bytes).SendingTime.IsInRange;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Enumerator GetEnumerator() => new(Unchecked.From(Bytes, HeaderLength));

    public ref struct Enumerator(ReadOnlySpan<byte> messages)
    {
        private ReadOnlySpan<byte> _rest = messages;
        private int _size;

        public readonly Message Current
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => new(Unchecked.Slice(_rest, 0, _size));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            _rest = Unchecked.From(_rest, _size);
            if (_rest.IsEmpty)
            {
                return false;
            }

            _size = Unchecked.Read<ushort>(_rest, 0);
            return true;
        }
    }
}
