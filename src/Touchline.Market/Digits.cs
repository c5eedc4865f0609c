using System.Buffers.Text;

namespace Touchline.Market;

/// <summary>Decimal digits to and from UTF-8, without allocation or culture.</summary>
internal static class Digits
{
    private static ReadOnlySpan<long> PowersOfTen =>
        [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000];

    public static long PowerOfTen(int exponent) => PowersOfTen[exponent];

    public static int Write(Span<byte> destination, ulong value) =>
        Utf8Formatter.TryFormat(value, destination, out var length)
            ? length
            : throw new ArgumentException("The destination is too short.", nameof(destination));

    /// <summary>Fills the destination with the value, padded with zeros on the left.</summary>
    public static void Fill(Span<byte> destination, uint value)
    {
        for (var at = destination.Length - 1; at >= 0; at--)
        {
            (value, var digit) = Math.DivRem(value, 10);
            destination[at] = (byte)('0' + digit);
        }
    }

    /// <summary>Writes billionths as a point and decimals, less the zeros past the minimum. It needs ten bytes of room.</summary>
    public static int WriteFraction(Span<byte> destination, uint billionths, int minDecimals)
    {
        if (billionths == 0 && minDecimals == 0)
        {
            return 0;
        }

        destination[0] = (byte)'.';
        Fill(destination.Slice(1, 9), billionths);
        var decimals = 9;
        while (decimals > minDecimals && destination[decimals] == '0')
        {
            decimals--;
        }

        return decimals + 1;
    }

    /// <summary>Reads a field of one to nine digits and nothing else.</summary>
    public static bool TryRead(ReadOnlySpan<byte> text, out int value)
    {
        value = 0;
        foreach (var character in text)
        {
            if (!char.IsAsciiDigit((char)character))
            {
                return false;
            }

            value = (value * 10) + (character - '0');
        }

        return text.Length is >= 1 and <= 9;
    }
}
