using System.Buffers.Binary;
using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Touchline.Market;

namespace Touchline.Feeds.Text.Ticks;

/// <summary>
/// Reads a time that differs from a known one only in its minutes and seconds, whatever the order of its date or its zone; or a whole
/// number of the same unit and length.
/// </summary>
internal struct QuickTime
{
    private const long NanosPerMinute = 60 * Timestamp.NanosPerSecond;

    private Shape _shape;
    private Vector128<byte> _prefix, _prefixMask;
    private ulong _suffix, _suffixMask;
    private int _prefixLength, _suffixLength;
    private long _origin, _nanosEach, _least, _most;

    private enum Shape
    {
        Unknown,

        /// <summary>The hour's prefix, then <c>mm:ss.fff</c>, then the zone's suffix.</summary>
        Clock,

        /// <summary>The hour's prefix, then <c>mmssfff</c>.</summary>
        Packed,

        Number,
    }

    public readonly bool IsKnown => _shape != Shape.Unknown;

    /// <summary>Takes the pattern from a text and the time that it was read as, with the clock's offset steady around it.</summary>
    public static QuickTime OfClock(ReadOnlySpan<byte> text, Timestamp time)
    {
        var colon = text.IndexOf((byte)':');
        var isPacked = text is [_, _, _, _, _, _, _, _, (byte)' ', _, _, _, _, _, _, _, _, _] && colon < 0;
        var prefix = text[..(isPacked ? 11 : colon + 1)];
        if (prefix.Length is 0 or > 16 || text.Length > 48 || prefix.EndsWith(isPacked ? "24"u8 : "24:"u8))
        {
            return default;
        }

        Span<byte> padded = stackalloc byte[80];
        text.CopyTo(padded);
        var quick = new QuickTime { _shape = isPacked ? Shape.Packed : Shape.Clock, _prefixLength = prefix.Length };
        quick._prefixMask = Vector128.LessThan(Vector128<byte>.Indices, Vector128.Create((byte)prefix.Length));
        quick._prefix = Vector128.Create<byte>(padded) & quick._prefixMask;

        var length = quick.Read(padded, out var sinceHour);
        var suffix = text[length..];
        if (length == 0 || suffix.Length > 7 || suffix is [(byte)',' or (byte)':' or (byte)'.', ..])
        {
            return default;
        }

        (quick._suffixLength, quick._suffixMask) = (suffix.Length, (1ul << (8 * suffix.Length)) - 1);
        (quick._suffix, quick._origin) = (BinaryPrimitives.ReadUInt64LittleEndian(padded[length..]), time - sinceHour);
        return new Timestamp(quick._origin).IsInRange && new Timestamp(quick._origin + ClockText.NanosPerHour).IsInRange ? quick : default;
    }

    /// <summary>Reads whole numbers of an epoch's unit, of the lengths that no packed date has.</summary>
    public static QuickTime OfEpoch(TimeFormat unit)
    {
        var each = EpochText.NanosIn(unit);
        return new() { _shape = Shape.Number, _nanosEach = each, _least = 1_000_000_000_000_000_000 / each, _most = Timestamp.MaxValue.UnixNanos / each };
    }

    /// <summary>Reads a time from the front of the text, and returns its length; zero where it does not fit the pattern.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Read(ReadOnlySpan<byte> text, out Timestamp time)
    {
        time = default;
        if (_shape == Shape.Number)
        {
            return ReadNumber(text, out time);
        }

        if (text.Length < 48 || (Vector128.Create(text) & _prefixMask) != _prefix)
        {
            return 0;
        }

        var rest = text[_prefixLength..];
        var length = _shape == Shape.Clock ? ReadClock(rest, out var nanos) : ReadPacked(rest, out nanos);
        if (length == 0 || (BinaryPrimitives.ReadUInt64LittleEndian(rest[length..]) & _suffixMask) != _suffix)
        {
            return 0;
        }

        time = new Timestamp(_origin + nanos);
        return _prefixLength + length + _suffixLength;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadClock(ReadOnlySpan<byte> text, out long nanos)
    {
        var (tens, units) = ((uint)(text[0] - '0'), (uint)(text[1] - '0'));
        var length = QuickDecimal.Read(text[3..], (byte)'.', out var seconds);
        nanos = (((tens * 10) + units) * NanosPerMinute) + seconds;
        var hasTwoDigits = length == 2 || (length > 2 && text[5] == '.');
        return tens <= 5 && units <= 9 && text[2] == ':' && hasTwoDigits && seconds < NanosPerMinute ? 3 + length : 0;
    }

    private static int ReadPacked(ReadOnlySpan<byte> text, out long nanos)
    {
        var isNumber = Digits.TryRead(text[..7], out var digits);
        var (minutes, milliseconds) = Math.DivRem(digits, 100_000);
        nanos = (minutes * NanosPerMinute) + (milliseconds * Timestamp.NanosPerMillisecond);
        return isNumber && minutes < 60 && milliseconds < 60_000 ? 7 : 0;
    }

    private readonly int ReadNumber(ReadOnlySpan<byte> text, out Timestamp time)
    {
        var fits = Utf8Parser.TryParse(text, out long count, out var length) && text[0] > '0' && count >= _least && count <= _most;
        time = new Timestamp(count * _nanosEach);
        return fits ? length : 0;
    }
}
