using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>Where the digits of one number lie in a row. One shuffle moves them to fixed places: seven before the point and nine after.</summary>
internal readonly struct DigitShuffle
{
    private const int Places = 16, WholePlaces = 7;

    /// <summary>A shuffle gives zero for this position, on x86 and on Arm.</summary>
    private const byte Nowhere = 0x80;

    private readonly Vector128<byte> _sources;
    private readonly nuint _offset;

    /// <param name="text">Up to 16 bytes, whose digits are taken in turn.</param>
    /// <param name="offset">Where they lie in the row.</param>
    /// <param name="wholeDigits">How many of the digits come before the point.</param>
    public DigitShuffle(ReadOnlySpan<byte> text, int offset, int wholeDigits)
    {
        Span<byte> sources = stackalloc byte[Places];
        sources.Fill(Nowhere);
        for (int at = 0, place = WholePlaces - wholeDigits; at < text.Length; at++)
        {
            if (char.IsAsciiDigit((char)text[at]))
            {
                sources[place++] = (byte)at;
            }
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)offset, (uint)RowTemplate.LongestRow);
        (_sources, _offset) = (Vector128.Create<byte>(sources), (nuint)offset);
    }

    /// <summary>The shuffle of an absent number, which reads as zero.</summary>
    public static DigitShuffle None => new([], 0, 0);

    /// <summary>The shuffle of a plain decimal without a sign; null for any other text.</summary>
    public static DigitShuffle? OfDecimal(ReadOnlySpan<byte> text, int offset, DecimalMark? mark)
    {
        var whole = Digits.CountLeading(text);
        var isPlain = whole == text.Length
            || (mark is not null && text[whole] == (mark == DecimalMark.Comma ? ',' : '.')
                && text.Length - whole - 1 is >= 1 and <= Price.MaxDecimals and var decimals && Digits.CountLeading(text[(whole + 1)..]) == decimals);
        return isPlain && whole is >= 1 and <= WholePlaces && text.Length <= Places ? new DigitShuffle(text, offset, whole) : null;
    }

    /// <summary>The values, in billionths, of two numbers' placed digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (long First, long Second) Values(Vector128<byte> first, Vector128<byte> second)
    {
        var tens = Vector128.Create(PairWeight(10));
        var fours = Vector128.Narrow(Fours(first, tens), Fours(second, tens)).AsUInt32();
        var eights = (((fours & Vector128.Create(0xFFFFu)) * 10_000) + (fours >>> 16)).AsUInt64();
        return (Join(eights[0]), Join(eights[1]));
    }

    /// <summary>The nanoseconds in placed digits of seconds, whose tens count up to ten or, after minutes, up to six.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Nanos(Vector128<byte> digits, Vector128<ushort> weights, uint tensPerMinute)
    {
        var fours = Fours(digits, weights).AsUInt64();
        var (high, low) = (fours[0], fours[1]);
        return (long)((((((uint)high * tensPerMinute * 1000) + (high >> 32)) * 100_000_000) + ((uint)low * 10_000)) + (low >> 32));
    }

    /// <summary>The weights that <see cref="Nanos"/> takes.</summary>
    public static Vector128<ushort> Weights(int tensPerMinute) => Vector128.Create(PairWeight(10)).WithElement(2, PairWeight(tensPerMinute));

    /// <summary>The digits' values in their places. The row has <see cref="RowTemplate.Reach"/> bytes and the template that these came from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<byte> Place(ReadOnlySpan<byte> row) =>
        Vector128.ShuffleNative(Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(row), _offset), _sources) & Vector128.Create((byte)0x0F);

    /// <summary>Multiplying two digits by this leaves, in the high byte, the first times the base plus the second.</summary>
    private static ushort PairWeight(int numberBase) => (ushort)((numberBase << 8) + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<uint> Fours(Vector128<byte> digits, Vector128<ushort> weights) =>
        (((digits.AsUInt16() * weights) >>> 8).AsUInt32() * ((100u << 16) + 1)) >>> 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Join(ulong eights) => (long)(((uint)eights * 100_000_000ul) + (eights >> 32));
}
