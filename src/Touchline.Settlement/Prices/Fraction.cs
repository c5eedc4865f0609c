using System.Globalization;
using System.Numerics;
using Touchline.Market;

namespace Touchline.Settlement.Prices;

/// <summary>Where a value halfway between two steps goes.</summary>
internal enum Halves
{
    AwayFromZero,
    Up,
    Even,
}

/// <summary>
/// An exact ratio, so that a settlement price is rounded once. It is never reduced: sums share their denominators instead.
/// </summary>
internal readonly struct Fraction(BigInteger numerator, BigInteger denominator)
{
    private const int PrintedDecimals = 18;

    private readonly BigInteger _numerator = numerator;
    private readonly BigInteger _denominator = denominator;

    public static Fraction Of(Price price) => new(price.Nanos, Price.Scale);

    /// <summary>The mean of values with positive weights.</summary>
    public static Fraction Mean(IReadOnlyCollection<(Fraction Value, long Weight)> terms)
    {
        var sums = terms.GroupBy(
            term => term.Value._denominator,
            (shared, group) => new Fraction(Total(group, term => term.Value._numerator * term.Weight), shared));
        return Sum([.. sums]).Scale(1, Total(terms, term => term.Weight));
    }

    public static Fraction Mean(IEnumerable<Fraction> values) => Mean([.. values.Select(value => (value, 1L))]);

    public Fraction Scale(BigInteger times, BigInteger over) => new(_numerator * times, _denominator * over);

    /// <summary>The nearest multiple of a step.</summary>
    public Price Round(Price step, Halves halves) => step * (long)Scale(Price.Scale, step.Nanos).Nearest(halves);

    /// <summary>The decimal digits, exact where they end within eighteen places.</summary>
    public override string ToString()
    {
        var units = Scale(BigInteger.Pow(10, PrintedDecimals), 1).Nearest(Halves.AwayFromZero);
        var digits = BigInteger.Abs(units).ToString(CultureInfo.InvariantCulture).PadLeft(PrintedDecimals + 1, '0');
        return $"{(units < 0 ? "-" : "")}{digits[..^PrintedDecimals]}.{digits[^PrintedDecimals..]}".TrimEnd('0').TrimEnd('.');
    }

    private BigInteger Nearest(Halves halves)
    {
        var (whole, rest) = BigInteger.DivRem(BigInteger.Abs(_numerator), _denominator);
        var halfGoesOutward = halves switch
        {
            Halves.Up => _numerator > 0,
            Halves.Even => !whole.IsEven,
            _ => true,
        };
        return _numerator.Sign * (2 * rest > _denominator || (2 * rest == _denominator && halfGoesOutward) ? whole + 1 : whole);
    }

    // By halves, so that many unlike denominators make few large products.
    private static Fraction Sum(ReadOnlySpan<Fraction> terms) =>
        terms is [var only] ? only : Sum(terms[..(terms.Length / 2)]) + Sum(terms[(terms.Length / 2)..]);

    private static BigInteger Total<T>(IEnumerable<T> items, Func<T, BigInteger> value) =>
        items.Aggregate(BigInteger.Zero, (sum, item) => sum + value(item));

    public static Fraction operator +(Fraction left, Fraction right) =>
        new((left._numerator * right._denominator) + (right._numerator * left._denominator), left._denominator * right._denominator);

    public static Fraction operator -(Fraction left, Fraction right) => left + right.Scale(-1, 1);
}
