using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>One of the three sets of templates in which MDP 3.0 says the same things.</summary>
internal sealed record TemplateFamily(ushort Version, ushort Trades, ushort Book, ushort Definition, ushort Snapshot, long NanosPerUnit, bool HasLongSizes)
{
    /// <summary>Prices with seven decimals.</summary>
    public static TemplateFamily Exponent7 { get; } = new(Version: 8, 42, 32, 27, 38, NanosPerUnit: 100, HasLongSizes: false);

    /// <summary>Prices with nine decimals.</summary>
    public static TemplateFamily Exponent9 { get; } = new(Version: 9, 48, 46, 54, 52, NanosPerUnit: 1, HasLongSizes: false);

    /// <summary>Prices with nine decimals and 64-bit sizes, as spot currencies use.</summary>
    public static TemplateFamily LongSizes { get; } = new(Version: 13, 65, 64, 63, 69, NanosPerUnit: 1, HasLongSizes: true);

    /// <summary>This family, or the next that holds the price and the size exactly.</summary>
    public TemplateFamily WidenedFor(Price price, long size) =>
        size >= int.MaxValue ? LongSizes
        : NanosPerUnit != 1 && !price.IsNone && price.Nanos % NanosPerUnit != 0 ? Exponent9
        : this;

    public long Mantissa(Price price) => price.IsNone ? long.MaxValue : NanosPerUnit == 1 ? price.Nanos : price.Nanos / NanosPerUnit;
}
