using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Touchline.Feeds.Text.Ticks;

/// <summary>Reads a short unsigned decimal in one vector, without a branch on its length.</summary>
internal static class QuickDecimal
{
    /// <summary>The bytes that are looked at, whatever the number's length.</summary>
    public const int Width = 16;

    private const int WholeDigits = 7, Decimals = 9;

    /// <summary>Reads one to seven digits, and after the mark one to nine more, from the front of the text.</summary>
    /// <returns>The length of the number; zero where there is no such number or the text is shorter than <see cref="Width"/>.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(ReadOnlySpan<byte> text, byte mark, out long billionths)
    {
        billionths = 0;
        if (text.Length < Width)
        {
            return 0;
        }

        var bytes = Vector128.Create(text);
        var digits = bytes - Vector128.Create((byte)'0');
        var stops = Vector128.GreaterThan(digits, Vector128.Create((byte)9)).ExtractMostSignificantBits();
        var marks = Vector128.Equals(bytes, Vector128.Create(mark)).ExtractMostSignificantBits();
        var whole = BitOperations.TrailingZeroCount(stops);

        // The first stop is no end if it is the mark and a digit follows.
        var length = BitOperations.TrailingZeroCount(stops ^ (stops & (0 - stops) & marks & ~(stops >> 1)));
        if ((uint)(whole - 1) >= WholeDigits || length >= Width || length - whole > Decimals + 1)
        {
            return 0;
        }

        // Moves the digits to fixed places, seven before the mark and nine after, with zeros elsewhere.
        var sources = Vector128.Create((sbyte)-7, -6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 7, 8, 9).AsByte() + Vector128.Create((byte)whole);
        var placed = (Vector128.ShuffleNative(digits, sources) & Vector128.LessThan(sources, Vector128.Create((byte)length))).AsUInt16();

        // Folds neighbours into pairs, fours and eights of digits.
        var pairs = ((placed * 2561) >>> 8).AsUInt32();
        var fours = ((pairs * 6_553_601) >>> 16).AsUInt64();
        billionths = (long)((Eight(fours[0]) * 100_000_000) + Eight(fours[1]));
        return length;
    }

    private static ulong Eight(ulong fours) => (fours * 42_949_672_960_001) >> 32;
}
