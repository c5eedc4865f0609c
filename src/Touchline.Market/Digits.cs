using System.Buffers.Binary;
using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Touchline.Market;

/// <summary>Decimal digits to and from UTF-8, without allocation or culture.</summary>
internal static class Digits
{
    private const uint HundredMillion = 100_000_000;
    private const ulong AsciiZeros = 0x3030_3030_3030_3030;

    private static ReadOnlySpan<long> PowersOfTen =>
        [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000];

    public static long PowerOfTen(int exponent) => PowersOfTen[exponent];

    /// <summary>The eight digits of a number under 100 million, with the first in the lowest byte. Each byte is from 0 to 9.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Spread(uint value)
    {
        // Each step halves every lane: fours, then pairs, then digits. A multiplication and a shift divide all the lanes at once.
        var high = value / 10_000;
        var fours = high | ((ulong)(value - (high * 10_000)) << 32);
        var hundreds = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
        var pairs = hundreds | ((fours - (hundreds * 100)) << 16);
        var tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
        return tens | ((pairs - (tens * 10)) << 8);
    }

    /// <summary>Writes a number and returns its length. It may change up to seven bytes after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(Span<byte> destination, ulong value)
    {
        if (value >= HundredMillion || destination.Length < sizeof(ulong))
        {
            return WriteAny(destination, value);
        }

        var digits = Spread((uint)value);
        var zeros = BitOperations.TrailingZeroCount(digits | (1UL << 56)) / 8;
        BinaryPrimitives.WriteUInt64LittleEndian(destination, (digits | AsciiZeros) >> (8 * zeros));
        return sizeof(ulong) - zeros;
    }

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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int WriteFraction(Span<byte> destination, uint billionths, int minDecimals)
    {
        if (billionths == 0 && minDecimals == 0)
        {
            return 0;
        }

        var (first, rest) = Math.DivRem(billionths, HundredMillion);
        var digits = Spread(rest);
        BinaryPrimitives.WriteUInt64LittleEndian(destination[2..], digits | AsciiZeros);
        (destination[0], destination[1]) = ((byte)'.', (byte)('0' + first));
        return 1 + Math.Max(Math.Min(minDecimals, 9), 9 - (BitOperations.LeadingZeroCount(digits) / 8));
    }

    /// <summary>The number of digits that the text starts with.</summary>
    public static int CountLeading(ReadOnlySpan<byte> text) =>
        text.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is >= 0 and var count ? count : text.Length;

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

    private static int WriteAny(Span<byte> destination, ulong value) =>
        Utf8Formatter.TryFormat(value, destination, out var length)
            ? length
            : throw new ArgumentException("The destination is too short.", nameof(destination));
}
