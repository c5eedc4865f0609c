using System.Text;
using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>A time of day as written, with the offset from UTC or the zone where the text gives one.</summary>
/// <param name="Nanos">The time since midnight.</param>
/// <param name="OffsetNanos">The offset from UTC.</param>
/// <param name="ZoneLength">The length of a name such as US/Eastern at the end of the text.</param>
internal readonly record struct ClockText(long Nanos, long? OffsetNanos, int ZoneLength = 0)
{
    public const long NanosPerHour = 3600 * Timestamp.NanosPerSecond;

    private static readonly (string Name, int Hours)[] Zones =
        [("UTC", 0), ("GMT", 0), ("EST", -5), ("EDT", -4), ("CST", -6), ("CDT", -5), ("CET", 1), ("CEST", 2)];

    /// <summary>Reads what follows a date: nothing, or a time of day after a T, kdb+'s D, a space or the like.</summary>
    public static bool TryParseAfterDate(ReadOnlySpan<byte> text, out ClockText clock)
    {
        clock = default;
        var isJoined = text is [(byte)'T' or (byte)'t' or (byte)'D' or (byte)'-' or (byte)'_' or (byte)',', ..];
        return text.IsEmpty || TryParse((isJoined ? text[1..] : text).TrimStart((byte)' '), out clock);
    }

    /// <summary>Reads such as 17:00, 5:00:01 PM, 17:00:01.065+02:00, 170001065 or 24:00.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out ClockText clock)
    {
        clock = default;
        var hasColons = text is [_, (byte)':', ..] or [_, _, (byte)':', ..];
        if (!(hasColons ? TryTakeSpaced(ref text, out var hour, out var nanos) : TryTakePacked(ref text, out hour, out nanos)))
        {
            return false;
        }

        text = SkipSpace(text);
        if (text is [var half, (byte)'M' or (byte)'m', ..] && (half | 0x20) is 'a' or 'p')
        {
            if (hour is < 1 or > 12)
            {
                return false;
            }

            hour = (hour % 12) + ((half | 0x20) == 'p' ? 12 : 0);
            text = SkipSpace(text[2..]);
        }

        // Java writes the zone in brackets after the offset, which already settles the time.
        text = text is [.., (byte)']'] && text.IndexOf((byte)'[') is > 0 and var bracket ? text[..bracket] : text;
        if (text is [>= (byte)'A' and <= (byte)'Z', ..] && text.Contains((byte)'/') && !text.Contains((byte)' '))
        {
            clock = new((hour * NanosPerHour) + nanos, OffsetNanos: null, text.Length);
            return clock.Nanos <= Timestamp.NanosPerDay;
        }

        clock = new((hour * NanosPerHour) + nanos, text.IsEmpty ? null : ReadOffset(text));
        return clock.Nanos <= Timestamp.NanosPerDay && (text.IsEmpty || clock.OffsetNanos is not null);
    }

    /// <summary>Reads Z, an offset such as +02:00 or GMT-0500, or the name of a zone with one offset.</summary>
    public static long? ReadOffset(ReadOnlySpan<byte> text)
    {
        foreach (var (name, hours) in Zones)
        {
            if (text.Length >= name.Length && Ascii.EqualsIgnoreCase(text[..name.Length], name) && (hours == 0 || text.Length == name.Length))
            {
                text = text[name.Length..];
                if (text.IsEmpty)
                {
                    return hours * NanosPerHour;
                }
            }
        }

        if (text is [(byte)'+' or (byte)'-', >= (byte)'0' and <= (byte)'9'])
        {
            return (text[0] == '-' ? -1 : 1) * (text[1] - '0') * NanosPerHour;
        }

        return IsoTime.TryReadOffset(text, out var nanos) ? nanos : null;
    }

    private static bool TryTakeSpaced(ref ReadOnlySpan<byte> text, out int hour, out long nanos)
    {
        nanos = 0;
        var colon = text.IndexOf((byte)':');
        if (!Digits.TryRead(text[..colon], out hour) || !TryTakeSixtieths(ref text, colon + 1, 60, ref nanos))
        {
            return false;
        }

        return text is not [(byte)':', ..] || (TryTakeSixtieths(ref text, 1, 1, ref nanos) && TryTakeFraction(ref text, ref nanos));
    }

    private static bool TryTakePacked(ref ReadOnlySpan<byte> text, out int hour, out long nanos)
    {
        (hour, nanos) = (0, 0);
        var digits = Digits.CountLeading(text);
        if (digits is not (4 or 6 or 9 or 12 or 15) || !Digits.TryRead(text[..2], out hour) || !TryTakeSixtieths(ref text, 2, 60, ref nanos))
        {
            return false;
        }

        return digits == 4
            || (TryTakeSixtieths(ref text, 0, 1, ref nanos)
                && (digits == 6 ? TryTakeFraction(ref text, ref nanos) : TryTakeDecimals(ref text, ref nanos)));
    }

    private static bool TryTakeSixtieths(ref ReadOnlySpan<byte> text, int at, int secondsEach, ref long nanos)
    {
        if (text.Length < at + 2 || !Digits.TryRead(text.Slice(at, 2), out var count) || count > 59)
        {
            return false;
        }

        nanos += count * secondsEach * Timestamp.NanosPerSecond;
        text = text[(at + 2)..];
        return true;
    }

    private static bool TryTakeFraction(ref ReadOnlySpan<byte> text, ref long nanos)
    {
        // After a colon, only three digits are surely milliseconds. NinjaTrader writes seven after a space.
        var digits = text.IsEmpty ? 0 : Digits.CountLeading(text[1..]);
        if (text is not [(byte)'.' or (byte)',', ..] && !(text is [(byte)':', ..] && digits == 3) && !(text is [(byte)' ', ..] && digits == 7))
        {
            return true;
        }

        text = text[1..];
        return TryTakeDecimals(ref text, ref nanos);
    }

    private static bool TryTakeDecimals(ref ReadOnlySpan<byte> text, ref long nanos)
    {
        var digits = Digits.CountLeading(text);
        if (!Digits.TryRead(text[..digits], out var fraction))
        {
            return false;
        }

        nanos += fraction * Digits.PowerOfTen(9 - digits);
        text = text[digits..];
        return true;
    }

    /// <summary>Newer locale data puts a narrow no-break space before AM and PM.</summary>
    private static ReadOnlySpan<byte> SkipSpace(ReadOnlySpan<byte> text) => text.StartsWith("\u202F"u8) ? text[3..] : text.TrimStart((byte)' ');
}
