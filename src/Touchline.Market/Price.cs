using System.Runtime.CompilerServices;
using System.Text;

namespace Touchline.Market;

/// <summary>An exact price, held as a whole number of billionths.</summary>
/// <param name="Nanos">The price times 1,000,000,000.</param>
public readonly record struct Price(long Nanos) : IComparable<Price>
{
    /// <summary>The most decimals that a price has.</summary>
    public const int MaxDecimals = 9;

    internal const long Scale = 1_000_000_000;

    /// <summary>The longest text of any price: a sign, ten digits, a point and nine decimals.</summary>
    internal const int MaxLength = 21;

    /// <summary>The largest price that is read, one billion. It leaves room to add two prices without overflow.</summary>
    public static Price MaxValue => new(Scale * Scale);

    /// <summary>The absence of a price, such as the missing side of a one-sided quote.</summary>
    public static Price None => new(long.MinValue);

    /// <summary>Whether this is <see cref="None"/>.</summary>
    public bool IsNone => Nanos == long.MinValue;

    /// <summary>The fewest decimals that show this price in full.</summary>
    internal int Decimals
    {
        get
        {
            var decimals = MaxDecimals;
            for (var rest = Nanos; decimals > 0 && rest % 10 == 0; rest /= 10)
            {
                decimals--;
            }

            return decimals;
        }
    }

    /// <summary>Converts a decimal exactly.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It has over nine decimals or lies beyond <see cref="MaxValue"/>.</exception>
    public static Price FromDecimal(decimal value) => Math.Abs(value) <= Scale && decimal.IsInteger(value * Scale)
        ? new Price((long)(value * Scale))
        : throw new ArgumentOutOfRangeException(nameof(value), value, "A price has at most nine decimals and is at most a billion.");

    /// <summary>Reads a plain decimal such as <c>-37.63</c>.</summary>
    /// <exception cref="FormatException">The text is no price.</exception>
    public static Price Parse(string text) => TryParse(Encoding.UTF8.GetBytes(text), out var price)
        ? price
        : throw new FormatException($"\"{text}\" is not a price with at most nine decimals, up to a billion.");

    /// <summary>Reads a plain decimal from UTF-8. It fails rather than round.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out Price price)
    {
        price = default;
        var negative = text is [(byte)'-', ..];
        var at = negative || text is [(byte)'+', ..] ? 1 : 0;
        var digits = 0;
        long whole = 0, fraction = 0;
        for (; at < text.Length && char.IsAsciiDigit((char)text[at]) && whole <= Scale; at++, digits++)
        {
            whole = (whole * 10) + (text[at] - '0');
        }

        if (at < text.Length && text[at] == '.')
        {
            for (var place = MaxDecimals - 1; ++at < text.Length && char.IsAsciiDigit((char)text[at]); place--, digits++)
            {
                if (place >= 0)
                {
                    fraction += (text[at] - '0') * Digits.PowerOfTen(place);
                }
                else if (text[at] != '0')
                {
                    return false;
                }
            }
        }

        if (at < text.Length || digits == 0 || whole > Scale || (whole == Scale && fraction > 0))
        {
            return false;
        }

        var nanos = (whole * Scale) + fraction;
        price = new Price(negative ? -nanos : nanos);
        return true;
    }

    /// <summary>The same value as a decimal.</summary>
    public decimal ToDecimal() => (decimal)Nanos / Scale;

    /// <summary>The shortest exact text.</summary>
    public override string ToString() => ToString(0);

    /// <summary>The exact text, padded with zeros to at least this many decimals.</summary>
    public string ToString(int minDecimals)
    {
        Span<byte> text = stackalloc byte[MaxLength];
        return Encoding.ASCII.GetString(text[..Write(text, minDecimals)]);
    }

    /// <summary>Writes the text of <see cref="ToString(int)"/> as UTF-8, without allocating. It fails if there is too little room.</summary>
    public bool TryFormat(Span<byte> utf8, out int bytesWritten, int minDecimals = 0)
    {
        Span<byte> text = stackalloc byte[MaxLength];
        text = text[..Write(text, Math.Clamp(minDecimals, 0, MaxDecimals))];
        bytesWritten = text.TryCopyTo(utf8) ? text.Length : 0;
        return bytesWritten == text.Length;
    }

    /// <inheritdoc/>
    public int CompareTo(Price other) => Nanos.CompareTo(other.Nanos);

    /// <summary>Writes the exact text, with at least this many decimals, and returns its length. No price writes nothing.</summary>
    internal int Write(Span<byte> destination, int minDecimals = 0)
    {
        if (IsNone)
        {
            return 0;
        }

        var length = 0;
        if (Nanos < 0)
        {
            destination[length++] = (byte)'-';
        }

        var (whole, fraction) = Math.DivRem((ulong)Math.Abs(Nanos), Scale);
        length += Digits.Write(destination[length..], whole);
        return length + Digits.WriteFraction(destination[length..], (uint)fraction, minDecimals);
    }

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Price operator +(Price left, Price right) => new(checked(left.Nanos + right.Nanos));

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Price operator -(Price left, Price right) => new(checked(left.Nanos - right.Nanos));

    /// <summary>The negation.</summary>
    public static Price operator -(Price price) => new(checked(-price.Nanos));

    /// <summary>A whole multiple.</summary>
    public static Price operator *(Price price, long times) => new(checked(price.Nanos * times));

    /// <summary>Whether the left is lower.</summary>
    public static bool operator <(Price left, Price right) => left.Nanos < right.Nanos;

    /// <summary>Whether the left is higher.</summary>
    public static bool operator >(Price left, Price right) => left.Nanos > right.Nanos;

    /// <summary>Whether the left is lower or equal.</summary>
    public static bool operator <=(Price left, Price right) => left.Nanos <= right.Nanos;

    /// <summary>Whether the left is higher or equal.</summary>
    public static bool operator >=(Price left, Price right) => left.Nanos >= right.Nanos;
}
