using Touchline.Engine.Storage;
using Touchline.Market;

namespace Touchline.Engine.Indexing;

/// <summary>A span in which ticks may have been lost.</summary>
internal readonly record struct Gap(Timestamp From, Timestamp Until)
{
    public static Gap None => new(new Timestamp(long.MaxValue), new Timestamp(long.MinValue));

    public static Gap Read(SnapshotReader reader) => new(reader.ReadTime(), reader.ReadTime());

    public Gap With(Gap other) => new(Timestamp.Min(From, other.From), Timestamp.Max(Until, other.Until));

    public void Write(BinaryWriter writer)
    {
        writer.Write(From);
        writer.Write(Until);
    }
}
