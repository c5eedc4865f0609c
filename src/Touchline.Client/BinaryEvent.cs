using System.Runtime.InteropServices;
using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Pipeline.Mold;

/// <summary>An event as it travels in a MoldUDP64 message: a fixed size, little-endian, and zero wherever a field does not apply.</summary>
public static class BinaryEvent
{
    /// <summary>The bytes in a message.</summary>
    public const int Size = 120;

    /// <summary>The version of the layout, which is the first byte of a message.</summary>
    public const byte Version = 1;

    /// <summary>Writes an event into the first <see cref="Size"/> bytes of a span.</summary>
    public static void Write(Span<byte> message, in EngineEvent value)
    {
        message[..Size].Clear();
        ref var wire = ref MemoryMarshal.AsRef<Layout>(message);
        (wire.Version, wire.Type, wire.Decimals, wire.Basis) = (Version, value.Type, value.Decimals, value.Basis);
        (wire.Flags, wire.Side, wire.Reason, wire.Health) = (value.Flags, value.Side, value.Reason, value.Health);
        (wire.Seq, wire.Time, wire.Underlying, wire.Value) = (value.Seq, value.Time, value.Underlying, value.Value);
        if (value.MayHaveContract)
        {
            WriteContract(ref wire, value);
        }
        else if (value.Type == EventType.Rolled)
        {
            (wire.FromMonth, wire.ToMonth) = (NumberOf(value.FromMonth), NumberOf(value.ToMonth));
        }
        else if (value.Type == EventType.Feed)
        {
            (wire.Channel, wire.FirstPacket, wire.Packets) = (value.Channel, value.FirstPacket, value.Packets);
        }
        else
        {
            wire.Samples = value.Samples;
        }
    }

    /// <summary>Reads a message. It fails where that is too short or of another version; bytes beyond <see cref="Size"/> are ignored.</summary>
    public static bool TryRead(ReadOnlySpan<byte> message, out EngineEvent value)
    {
        value = default;
        if (!MemoryMarshal.TryRead(message, out Layout wire) || wire.Version != Version || !IsSound(wire))
        {
            return false;
        }

        value = new EngineEvent
        {
            Seq = wire.Seq,
            Time = wire.Time,
            Underlying = wire.Underlying,
            Value = wire.Value,
            Type = wire.Type,
            Decimals = wire.Decimals,
            Basis = wire.Basis,
            Flags = wire.Flags,
            Side = wire.Side,
            Reason = wire.Reason,
            Health = wire.Health,
        };
        value = wire.Type switch
        {
            EventType.Doubt => value with { Contract = ReadContract(wire), From = wire.From, To = wire.To },
            _ when value.MayHaveContract => value with { Contract = ReadContract(wire), LongCents = wire.LongCents, ShortCents = wire.ShortCents },
            EventType.Rolled => value with { FromMonth = MonthOf(wire.FromMonth), ToMonth = MonthOf(wire.ToMonth) },
            EventType.Feed => value with { Channel = wire.Channel, FirstPacket = wire.FirstPacket, Packets = wire.Packets },
            _ => value with { Samples = wire.Samples },
        };
        return true;
    }

    /// <summary>Whether the event can be printed without a fault.</summary>
    private static bool IsSound(in Layout wire) => wire.Time.IsInRange && wire.Decimals <= Price.MaxDecimals && wire.Type switch
    {
        EventType.Rolled => IsMonth(wire.FromMonth) && IsMonth(wire.ToMonth),
        EventType.Doubt when !wire.From.IsInRange || !wire.To.IsInRange => false,
        (>= EventType.Listed and <= EventType.Alert) or (>= EventType.Held and <= EventType.Control) =>
            wire.Expires.IsInRange && wire.LevelDecimals <= Price.MaxDecimals,
        _ => true,
    };

    private static void WriteContract(ref Layout wire, in EngineEvent value)
    {
        var contract = value.Contract;
        (wire.Floor, wire.Ceiling, wire.Expires, wire.TickSize) = (contract.Floor, contract.Ceiling, contract.Expires, contract.TickSize);
        (wire.Multiplier, wire.PositionLimit, wire.Issue) = (contract.Multiplier, contract.PositionLimit, contract.Issue);
        (wire.Kind, wire.LevelDecimals, wire.LimitIsPerStrike) = (contract.Kind, contract.Decimals, (byte)(contract.MakerLimitIsPerStrike ? 1 : 0));
        (wire.LongCents, wire.ShortCents) = (value.LongCents, value.ShortCents);
        if (value.Type == EventType.Doubt)
        {
            (wire.From, wire.To) = (value.From, value.To);
        }
    }

    private static Contract ReadContract(in Layout wire) => new()
    {
        Floor = wire.Floor,
        Ceiling = wire.Ceiling,
        Expires = wire.Expires,
        TickSize = wire.TickSize,
        Multiplier = wire.Multiplier,
        PositionLimit = wire.PositionLimit,
        Issue = wire.Issue,
        Kind = wire.Kind,
        Decimals = wire.LevelDecimals,
        MakerLimitIsPerStrike = wire.LimitIsPerStrike != 0,
    };

    private static int NumberOf(DateOnly month) => (month.Year * 100) + month.Month;

    private static bool IsMonth(int number) => number / 100 is >= 1 and <= 9999 && number % 100 is >= 1 and <= 12;

    private static DateOnly MonthOf(int number) => new(number / 100, number % 100, 1);

    /// <summary>The published layout. It is apart from <see cref="EngineEvent"/>'s own, which may change.</summary>
    [StructLayout(LayoutKind.Explicit, Size = Size)]
    private struct Layout
    {
        [FieldOffset(0)] public byte Version;
        [FieldOffset(1)] public EventType Type;
        [FieldOffset(2)] public byte Decimals;
        [FieldOffset(3)] public IndexBasis Basis;
        [FieldOffset(4)] public IndexWarnings Flags;
        [FieldOffset(5)] public BarrierSide Side;
        [FieldOffset(6)] public Reason Reason;
        [FieldOffset(7)] public FeedHealth Health;
        [FieldOffset(8)] public long Seq;
        [FieldOffset(16)] public Timestamp Time;
        [FieldOffset(24)] public Symbol Underlying;
        [FieldOffset(48)] public Price Value;

        [FieldOffset(56)] public int Samples;

        [FieldOffset(56)] public Price Floor;
        [FieldOffset(64)] public Price Ceiling;
        [FieldOffset(72)] public Timestamp Expires;
        [FieldOffset(80)] public Price TickSize;
        [FieldOffset(88)] public int Multiplier;
        [FieldOffset(92)] public int PositionLimit;
        [FieldOffset(96)] public int Issue;
        [FieldOffset(100)] public ContractKind Kind;
        [FieldOffset(101)] public byte LevelDecimals;
        [FieldOffset(102)] public byte LimitIsPerStrike;
        [FieldOffset(104)] public long LongCents;
        [FieldOffset(112)] public long ShortCents;

        [FieldOffset(104)] public Timestamp From;
        [FieldOffset(112)] public Timestamp To;

        [FieldOffset(56)] public int FromMonth;
        [FieldOffset(60)] public int ToMonth;

        [FieldOffset(56)] public int Channel;
        [FieldOffset(60)] public uint FirstPacket;
        [FieldOffset(64)] public uint Packets;
    }
}
