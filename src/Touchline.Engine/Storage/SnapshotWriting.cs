using Touchline.Market;

namespace Touchline.Engine.Storage;

/// <summary>An item of a list in a snapshot. A change to what it writes needs a new <see cref="SnapshotReader.CurrentVersion"/>.</summary>
internal interface IStored<TSelf>
    where TSelf : IStored<TSelf>
{
    static abstract TSelf Read(SnapshotReader reader);

    void Write(BinaryWriter writer);
}

/// <summary>Writes values field by field, so that a snapshot does not depend on how they lie in memory. Nothing here allocates.</summary>
internal static class SnapshotWriting
{
    public static void Write(this BinaryWriter writer, Timestamp time) => writer.Write(time.UnixNanos);

    public static void Write(this BinaryWriter writer, Price price) => writer.Write(price.Nanos);

    public static void Write(this BinaryWriter writer, DateOnly date) => writer.Write(date.DayNumber);

    public static void Write(this BinaryWriter writer, Symbol symbol)
    {
        Span<byte> padded = stackalloc byte[Symbol.MaxLength];
        padded.Clear();
        symbol.Utf8.CopyTo(padded);
        writer.Write(padded);
    }

    public static void Write(this BinaryWriter writer, in Contract contract)
    {
        writer.Write(contract.Floor);
        writer.Write(contract.Ceiling);
        writer.Write(contract.Expires);
        writer.Write(contract.TickSize);
        writer.Write(contract.Multiplier);
        writer.Write(contract.PositionLimit);
        writer.Write(contract.Issue);
        writer.Write((byte)contract.Kind);
        writer.Write(contract.Decimals);
        writer.Write(contract.MakerLimitIsPerStrike);
    }

    public static void WriteAll<T>(this BinaryWriter writer, NativeList<T> list)
        where T : unmanaged, IStored<T>
    {
        writer.Write(list.Count);
        foreach (ref var item in list.Items)
        {
            item.Write(writer);
        }
    }
}
