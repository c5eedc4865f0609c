using Touchline.Engine.Storage;
using Touchline.Market;

namespace Touchline.Engine.Contracts;

/// <summary>A contract between its listing and its settlement.</summary>
internal struct LiveContract : IStored<LiveContract>
{
    public Contract Terms;

    /// <summary>The step of the bracket that replaces it when touched; zero for none.</summary>
    public Price RelistStep;

    /// <summary>The barrier that the indicative value was last seen at or beyond.</summary>
    public BarrierSide Alerted;

    /// <summary>The doubts about the values that listed it or could have touched it. They last for its life, unless an audit clears them.</summary>
    public IndexWarnings Doubts;

    /// <summary>The last second of those values.</summary>
    public Timestamp LastDoubted;

    public Timestamp Listed;

    public readonly bool IsBracket => Terms.Kind == ContractKind.TouchBracket;

    public static LiveContract Read(SnapshotReader reader)
    {
        var contract = new LiveContract { Terms = reader.ReadContract(), RelistStep = reader.ReadPrice(), Alerted = (BarrierSide)reader.ReadByte() };
        reader.SkipVersion1Padding(7);
        return reader.Version == 1 ? contract
            : contract with { Doubts = (IndexWarnings)reader.ReadByte(), LastDoubted = reader.ReadTime(), Listed = reader.ReadTime() };
    }

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(Terms);
        writer.Write(RelistStep);
        writer.Write((byte)Alerted);
        writer.Write((byte)Doubts);
        writer.Write(LastDoubted);
        writer.Write(Listed);
    }

    public readonly bool CouldBeTouched(PriceBand possible) => IsBracket && (possible.Low <= Terms.Floor.Nanos || possible.High >= Terms.Ceiling.Nanos);

    public readonly BarrierSide SideReachedBy(Price value) =>
        !IsBracket ? BarrierSide.None
        : value >= Terms.Ceiling ? BarrierSide.Ceiling
        : value <= Terms.Floor ? BarrierSide.Floor
        : BarrierSide.None;

    /// <summary>Rule 12.6.2(e)(ii): one step back from the touched barrier, and four on.</summary>
    public readonly Contract Successor(BarrierSide touched) => touched == BarrierSide.Ceiling
        ? Terms with { Floor = Terms.Ceiling - RelistStep, Ceiling = Terms.Ceiling + (RelistStep * 4) }
        : Terms with { Floor = Terms.Floor - (RelistStep * 4), Ceiling = Terms.Floor + RelistStep };
}

/// <summary>The values between two bounds, in billionths.</summary>
internal record struct PriceBand(long Low, long High)
{
    public static PriceBand Everything => new(long.MinValue, long.MaxValue);

    /// <summary>Whether any value in a range lies on a bound or outside.</summary>
    public readonly bool Excludes(Price least, Price greatest) => least.Nanos <= Low | greatest.Nanos >= High;

    public void Widen(long low, long high) => (Low, High) = (Math.Min(Low, low), Math.Max(High, high));

    public void Narrow(long low, long high) => (Low, High) = (Math.Max(Low, low), Math.Min(High, high));
}
