using System.Runtime.InteropServices;
using Touchline.Market;

namespace Touchline.Engine.Contracts;

/// <summary>A contract between its listing and its settlement.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct LiveContract
{
    public Contract Terms;

    /// <summary>The step of the bracket that replaces it when touched; zero for none.</summary>
    public Price RelistStep;

    /// <summary>The barrier that the indicative value was last seen at or beyond.</summary>
    public BarrierSide Alerted;

    public readonly bool IsBracket => Terms.Kind == ContractKind.TouchBracket;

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

/// <summary>The values strictly between two bounds, within which nothing happens to any bracket.</summary>
internal record struct PriceBand(long Low, long High)
{
    public static PriceBand Everything => new(long.MinValue, long.MaxValue);

    /// <summary>Whether any value in a range lies outside.</summary>
    public readonly bool Excludes(Price least, Price greatest) => least.Nanos <= Low | greatest.Nanos >= High;

    public void Narrow(long low, long high) => (Low, High) = (Math.Max(Low, low), Math.Min(High, high));
}
