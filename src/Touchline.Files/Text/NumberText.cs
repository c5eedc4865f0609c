using System.Globalization;
using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>Numbers as people write them: with either decimal mark, with thousands set apart, or with an exponent.</summary>
internal static class NumberText
{
    private const int Longest = 64;

    public static DecimalMark Other(DecimalMark mark) => mark == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;

    /// <summary>Whether the text is a number with either mark.</summary>
    public static bool IsNumber(ReadOnlySpan<byte> text) => (Read(text, DecimalMark.Point) ?? Read(text, DecimalMark.Comma)) is not null;

    /// <summary>The value of the text under one decimal mark; null where it is no number under that mark.</summary>
    public static decimal? Read(ReadOnlySpan<byte> text, DecimalMark mark)
    {
        if (text.Length > Longest)
        {
            return null;
        }

        Span<byte> plain = stackalloc byte[Longest + 1];
        var length = 0;
        if (TakeSign(ref text))
        {
            plain[length++] = (byte)'-';
        }

        var (point, grouping) = mark == DecimalMark.Point ? ((byte)'.', (byte)',') : ((byte)',', (byte)'.');
        var end = text.IndexOfAny(point, (byte)'e', (byte)'E') is >= 0 and var found ? found : text.Length;
        if (!TryCopyWhole(text[..end], grouping, plain, ref length))
        {
            return null;
        }

        text[end..].Replace(plain.Slice(length, text.Length - end), point, (byte)'.');
        const NumberStyles Styles = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        plain = plain[..(length + text.Length - end)];
        return !text[end..].ContainsAny(grouping, (byte)0) && decimal.TryParse(plain, Styles, CultureInfo.InvariantCulture, out var value)
            ? value
            : null;
    }

    /// <summary>
    /// The price of a value; null beyond a price's range or decimals. A value of 16 digits or more that lies within a few units of its
    /// 16th from a price, such as 1.3881700000000001, is that price printed from a binary float.
    /// </summary>
    public static Price? ToPrice(decimal value)
    {
        var rounded = Math.Round(value, Price.MaxDecimals);
        return Math.Abs(rounded) <= Price.Scale && Math.Abs(value - rounded) <= Math.Min(Math.Abs(value) * 1e-15m, 1e-10m)
            ? Price.FromDecimal(rounded)
            : null;
    }

    /// <summary>The shortest decimal of a 32-bit float; null for one too large to be a price.</summary>
    public static decimal? Shortest(float value)
    {
        Span<byte> text = stackalloc byte[Longest];
        return Math.Abs(value) < 1e19f && value.TryFormat(text, out var length, default, CultureInfo.InvariantCulture)
            ? decimal.Parse(text[..length], NumberStyles.Float, CultureInfo.InvariantCulture)
            : null;
    }

    /// <summary>Where a value is a 32-bit float printed in 15 digits or more, such as 1.0851199626922607, the decimal that it stood for.</summary>
    public static decimal? FromFloat32(decimal value) =>
        (double)value is var wide && Math.Abs((float)wide - wide) <= Math.Abs(wide) * 5e-15 ? Shortest((float)wide) : null;

    /// <summary>Takes a sign, an accountant's brackets and a dollar sign, and tells whether the number is negative.</summary>
    private static bool TakeSign(ref ReadOnlySpan<byte> text)
    {
        var (negative, before, after) = text switch
        {
            [(byte)'-', ..] => (true, 1, 0),
            [(byte)'$', (byte)'-', ..] => (true, 2, 0),
            [0xE2, 0x88, 0x92, ..] => (true, 3, 0),
            [(byte)'(', .., (byte)')'] => (true, 1, 1),
            [(byte)'+', ..] => (false, 1, 0),
            _ => (false, 0, 0),
        };
        text = text[before..^after];
        text = text is [(byte)'$', ..] ? text[1..] : text;
        return negative;
    }

    /// <summary>Copies the digits before the mark. Whatever sets thousands apart must stand before every third digit.</summary>
    private static bool TryCopyWhole(ReadOnlySpan<byte> text, byte grouping, Span<byte> plain, ref int length)
    {
        var (run, groups) = (0, 0);
        for (var at = 0; at < text.Length; at++)
        {
            if (char.IsAsciiDigit((char)text[at]))
            {
                (plain[length++], run) = (text[at], run + 1);
                continue;
            }

            var width = text[at..] switch
            {
                [0xC2, 0xA0, ..] => 2,
                [0xE2, 0x80, 0xAF or 0x99, ..] => 3,
                [var each, ..] when each == grouping || each is (byte)' ' or (byte)'\'' or 0xA0 => 1,
                _ => 0,
            };
            if (width == 0 || text[0] == '0' || (groups++ == 0 ? run is < 1 or > 3 : run != 3))
            {
                return false;
            }

            (at, run) = (at + width - 1, 0);
        }

        return groups == 0 || run == 3;
    }
}
