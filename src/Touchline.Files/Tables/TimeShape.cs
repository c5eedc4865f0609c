using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>The text that all times of one hour share, before the minutes and after the seconds, and the start of that hour.</summary>
internal readonly record struct TimeFrame(Vector128<byte> Prefix, ulong Suffix, Timestamp Start);

/// <summary>
/// Cuts a row's time into a frame and an offset within it: an hour and its minutes and seconds, or an epoch time's thousands of seconds
/// and the rest. The general parser reads the frame, so the order of the date and the zone do not matter here.
/// </summary>
internal readonly struct TimeShape
{
    private readonly DigitShuffle _figures;
    private readonly Vector128<byte> _prefixMask, _largestDigits;
    private readonly Vector128<ushort> _weights;
    private readonly ulong _suffixMask;
    private readonly nuint _prefixAt, _suffixAt;
    private readonly uint _tensPerMinute;

    private TimeShape(ReadOnlySpan<byte> text, int offset, int prefix, int figures, bool isClock)
    {
        _figures = new DigitShuffle(text.Slice(prefix, figures), offset + prefix, wholeDigits: isClock ? 4 : 3);
        (_prefixAt, _prefixMask) = ((nuint)offset, Vector128.LessThan(Vector128<byte>.Indices, Vector128.Create((byte)prefix)));
        (_suffixAt, _suffixMask) = ((nuint)(offset + prefix + figures), (1ul << (8 * (text.Length - prefix - figures))) - 1);
        _largestDigits = isClock ? Vector128.Create((byte)9).WithElement(3, (byte)5).WithElement(5, (byte)5) : Vector128.Create((byte)9);
        _tensPerMinute = isClock ? 6u : 10u;
        _weights = DigitShuffle.Weights((int)_tensPerMinute);
    }

    /// <summary>The shape of a time that ends in <c>mm:ss.fff</c> and perhaps a zone, or is HistData's or NinjaTrader's, such as <c>20200101 170000065</c>.</summary>
    public static TimeShape? OfClock(ReadOnlySpan<byte> text, int offset)
    {
        var prefix = text.IndexOf((byte)':') + 1;
        if (prefix == 0)
        {
            var digits = text.Length > 9 && Digits.CountLeading(text) == 8 ? Digits.CountLeading(text[9..]) : 0;
            return (text.Length, digits) is (18, 9) or (15, 6) || (text.Length == 23 && digits == 6 && text[15] == ' ' && Digits.CountLeading(text[16..]) == 7)
                ? new TimeShape(text, offset, prefix: 11, figures: text.Length - 11, isClock: true)
                : null;
        }

        var rest = text[prefix..];
        if (prefix > 16 || Digits.CountLeading(rest) != 2 || rest is not [_, _, (byte)':', _, _, ..] || Digits.CountLeading(rest[3..]) != 2)
        {
            return null;
        }

        var figures = rest[5..] is [(byte)'.' or (byte)',' or (byte)':', .. var decimals] ? 6 + Digits.CountLeading(decimals) : 5;
        return figures <= 15 && rest.Length - figures < sizeof(ulong) ? new TimeShape(text, offset, prefix, figures, isClock: true) : null;
    }

    /// <summary>The shape of an epoch time with ten digits of seconds, whole or, in seconds, with decimals.</summary>
    public static TimeShape? OfEpoch(ReadOnlySpan<byte> text, int offset, TimeFormat unit)
    {
        var whole = Digits.CountLeading(text);
        return whole == 10 + (3 * (unit - TimeFormat.EpochS)) && (whole == text.Length || (whole == 10 && text.Length <= 20))
            ? new TimeShape(text, offset, prefix: 7, figures: text.Length - 7, isClock: false)
            : null;
    }

    /// <summary>The frame of a row that is known to be at this time; null where not every offset within the frame would be a time.</summary>
    public TimeFrame? FrameOf(ReadOnlySpan<byte> row, Timestamp time)
    {
        var start = time.AddNanos(-DigitShuffle.Nanos(_figures.Place(row), _weights, _tensPerMinute));

        // 24:00:00 is a time, but 24:00:01 is none.
        return start.IsInRange && start.AddNanos(ClockText.NanosPerHour).IsInRange && (start != time || _tensPerMinute == 10 || !MayBeHour24(row))
            ? new TimeFrame(Prefix(row), Suffix(row), start)
            : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> row, in TimeFrame frame, out Timestamp time)
    {
        var digits = _figures.Place(row);
        time = frame.Start.AddNanos(DigitShuffle.Nanos(digits, _weights, _tensPerMinute));
        return ((Prefix(row) ^ frame.Prefix) | Vector128.SubtractSaturate(digits, _largestDigits)) == Vector128<byte>.Zero
            && Suffix(row) == frame.Suffix;
    }

    private bool MayBeHour24(ReadOnlySpan<byte> row) =>
        row.Slice((int)_prefixAt, Vector128.CountWhereAllBitsSet(_prefixMask)).TrimEnd((byte)':').EndsWith("24"u8);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<byte> Prefix(ReadOnlySpan<byte> row) => Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(row), _prefixAt) & _prefixMask;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Suffix(ReadOnlySpan<byte> row) =>
        Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref MemoryMarshal.GetReference(row), _suffixAt)) & _suffixMask;
}
