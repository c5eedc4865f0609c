using System.Text;
using Touchline.Market;

namespace Touchline.Engine.Storage;

/// <summary>Reads what <see cref="SnapshotWriting"/> wrote, in this version or an earlier one.</summary>
internal sealed class SnapshotReader : BinaryReader
{
    /// <summary>Version 1 held structs with their padding. Version 2 holds each field, and adds doubts, decisions and retired underlyings.</summary>
    public const int CurrentVersion = 2;

    /// <exception cref="InvalidDataException">The snapshot is of a later version.</exception>
    public SnapshotReader(Stream bytes)
        : base(bytes, Encoding.UTF8, leaveOpen: true) => Version = ReadInt32() is var version && version is >= 1 and <= CurrentVersion
            ? version
            : throw new InvalidDataException($"The engine's snapshot is of version {version}; this Touchline reads up to version {CurrentVersion}.");

    public int Version { get; }

    public Timestamp ReadTime() => new(ReadInt64());

    public Price ReadPrice() => new(ReadInt64());

    public DateOnly ReadDate() => DateOnly.FromDayNumber(ReadInt32());

    public Symbol ReadSymbol()
    {
        Span<byte> padded = stackalloc byte[Symbol.MaxLength];
        ReadExactly(padded);
        _ = Symbol.TryCreate(padded, out var symbol);
        return symbol;
    }

    public Contract ReadContract()
    {
        var contract = new Contract
        {
            Floor = ReadPrice(),
            Ceiling = ReadPrice(),
            Expires = ReadTime(),
            TickSize = ReadPrice(),
            Multiplier = ReadInt32(),
            PositionLimit = ReadInt32(),
            Issue = ReadInt32(),
            Kind = (ContractKind)ReadByte(),
            Decimals = ReadByte(),
            MakerLimitIsPerStrike = ReadBoolean(),
        };
        SkipVersion1Padding(1);
        return contract;
    }

    public void SkipVersion1Padding(int bytes) => ReadExactly(stackalloc byte[Version == 1 ? bytes : 0]);

    /// <summary>The number of items that follow. Each takes at least a byte, so a damaged count cannot ask for much memory.</summary>
    public int ReadCount() => ReadInt32() is var count && count >= 0 && count <= BaseStream.Length - BaseStream.Position
        ? count
        : throw new InvalidDataException($"A stored list cannot have {count} items.");

    public void ReadAll<T>(NativeList<T> list)
        where T : unmanaged, IStored<T>
    {
        list.Resize(ReadCount());
        foreach (ref var item in list.Items)
        {
            item = T.Read(this);
        }
    }
}
