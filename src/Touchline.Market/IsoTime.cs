using System.Runtime.Intrinsics;

namespace Touchline.Market;

/// <summary>ISO 8601 to and from UTF-8. The framework's parsers stop at seven decimals; exchanges stamp nine.</summary>
internal static class IsoTime
{
    /// <summary>Writes UTC with no, three, six or nine decimals, and returns the length.</summary>
    public static int Write(Span<byte> destination, Timestamp time)
    {
        var (seconds, nanos) = Math.DivRem((ulong)time.UnixNanos, Timestamp.NanosPerSecond);
        var (minutes, second) = Math.DivRem((uint)(seconds % 86_400), 60);
        var (year, month, day) = time.UtcDate;
        var date = Digits.Spread((uint)((year * 10_000) + (month * 100) + day));
        var clock = Digits.Spread((((minutes / 60 * 40) + minutes) * 100) + second);

        // YYYYMMDD and 00hhmmss go to their places in the pattern. The two leading zeros leave its punctuation as it is.
        var places = Vector128.Create((byte)0, 1, 2, 3, 8, 4, 5, 8, 6, 7, 8, 10, 11, 8, 12, 13);
        (Vector128.Shuffle(Vector128.Create(date, clock).AsByte(), places) | Vector128.Create("0000-00-00T00:00"u8)).CopyTo(destination);
        (destination[16], destination[17], destination[18]) = ((byte)':', (byte)('0' | (byte)(clock >> 48)), (byte)('0' | (clock >> 56)));

        var decimals = nanos == 0 ? 0 : nanos % 1_000_000 == 0 ? 3 : nanos % 1_000 == 0 ? 6 : 9;
        var length = 19 + Digits.WriteFraction(destination[19..], (uint)nanos, decimals);
        destination[length] = (byte)'Z';
        return length + 1;
    }

    /// <summary>Reads a date, alone or with a time after a T or a space. Without an offset, the clock reading is taken as UTC.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out Timestamp time, out bool hasOffset)
    {
        time = default;
        hasOffset = false;
        if (text.Length < 10 || text[4] != '-' || text[7] != '-'
            || !Digits.TryRead(text[..4], out var year) || year is < 1970 or > 2200
            || !Digits.TryRead(text[5..7], out var month) || month is < 1 or > 12
            || !Digits.TryRead(text[8..10], out var day) || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return false;
        }

        long nanos = 0, offsetNanos = 0;
        if (text.Length > 10)
        {
            var rest = text[11..];
            if (text[10] is not ((byte)'T' or (byte)'t' or (byte)' ') || !TryTakeTimeOfDay(ref rest, out nanos))
            {
                return false;
            }

            hasOffset = !rest.IsEmpty;
            if (hasOffset && !TryReadOffset(rest, out offsetNanos))
            {
                return false;
            }
        }

        time = Timestamp.StartOf(new DateOnly(year, month, day)).AddNanos(nanos - offsetNanos);
        return time.IsInRange;
    }

    /// <summary>Takes <c>HH:mm</c>, with optional seconds and decimals, from the front of the text.</summary>
    public static bool TryTakeTimeOfDay(ref ReadOnlySpan<byte> text, out long nanos)
    {
        nanos = 0;
        if (text.Length < 5 || text[2] != ':'
            || !Digits.TryRead(text[..2], out var hour) || hour > 23
            || !Digits.TryRead(text[3..5], out var minute) || minute > 59)
        {
            return false;
        }

        int second = 0, end = 5;
        if (text.Length >= 8 && text[5] == ':')
        {
            if (!Digits.TryRead(text[6..8], out second) || second > 59)
            {
                return false;
            }

            end = 8;
            if (text.Length > 9 && text[8] is (byte)'.' or (byte)',' && char.IsAsciiDigit((char)text[9]))
            {
                for (end = 9; end < text.Length && end < 18 && char.IsAsciiDigit((char)text[end]); end++)
                {
                    nanos += (text[end] - '0') * Digits.PowerOfTen(17 - end);
                }
            }
        }

        nanos += ((hour * 3600) + (minute * 60) + second) * Timestamp.NanosPerSecond;
        text = text[end..];
        return true;
    }

    /// <summary>Reads <c>Z</c>, <c>±HH</c>, <c>±HHmm</c> or <c>±HH:mm</c>.</summary>
    public static bool TryReadOffset(ReadOnlySpan<byte> text, out long nanos)
    {
        nanos = 0;
        if (text is [(byte)'Z' or (byte)'z'])
        {
            return true;
        }

        var minutes = 0;
        if (text is not ([_, _, _] or [_, _, _, _, _] or [_, _, _, (byte)':', _, _]) || text[0] is not ((byte)'+' or (byte)'-')
            || !Digits.TryRead(text[1..3], out var hours) || hours > 18
            || (text.Length > 3 && (!Digits.TryRead(text[^2..], out minutes) || minutes > 59)))
        {
            return false;
        }

        nanos = (text[0] == '-' ? -1 : 1) * ((hours * 60) + minutes) * 60 * Timestamp.NanosPerSecond;
        return true;
    }
}
