using System.Buffers.Text;
using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>A time written as one number.</summary>
internal readonly record struct EpochText(long Whole, long Billionths)
{
    public const int DaysFrom1899To1970 = 25_569;
    private const long DotnetTicksAt1970 = 621_355_968_000_000_000, FileTimeAt1970 = 116_444_736_000_000_000;

    /// <summary>The one unit that puts the number between 1973 and 2200, if there is one. .NET ticks and FILETIMEs of this century's first half
    /// would be nanoseconds of a few months in 1990 and 1974, which is far less likely.</summary>
    public TimeFormat EvidentUnit => Whole switch
    {
        >= 100_000_000 and <= 7_258_118_400 => TimeFormat.EpochS,
        >= 100_000_000_000 and <= 7_258_118_400_000 => TimeFormat.EpochMs,
        >= 100_000_000_000_000 and <= 7_258_118_400_000_000 => TimeFormat.EpochUs,
        >= 630_000_000_000_000_000 and < 647_000_000_000_000_000 => TimeFormat.Dotnet,
        >= 125_000_000_000_000_000 and < 142_000_000_000_000_000 => TimeFormat.Filetime,
        >= 100_000_000_000_000_000 => TimeFormat.EpochNs,
        _ => TimeFormat.Auto,
    };

    public static bool TryParse(ReadOnlySpan<byte> text, out EpochText number)
    {
        number = default;
        if (text.IsEmpty || !char.IsAsciiDigit((char)text[0]) || !Utf8Parser.TryParse(text, out long whole, out var length))
        {
            return false;
        }

        var decimals = text[Math.Min(length + 1, text.Length)..];
        var fraction = 0;
        if (length < text.Length
            && (text[length] is not ((byte)'.' or (byte)',') || decimals.ContainsAnyExceptInRange((byte)'0', (byte)'9')
                || !Digits.TryRead(decimals[..Math.Min(9, decimals.Length)], out fraction)))
        {
            return false;
        }

        number = new(whole, fraction * Digits.PowerOfTen(Math.Max(0, 9 - decimals.Length)));
        return true;
    }

    public static long NanosIn(TimeFormat unit) => unit switch
    {
        TimeFormat.EpochS => Timestamp.NanosPerSecond,
        TimeFormat.EpochMs => Timestamp.NanosPerMillisecond,
        TimeFormat.EpochUs => 1_000,
        _ => 1,
    };

    /// <summary>Nanoseconds since 1970; null beyond the range of a timestamp.</summary>
    public long? ToNanos(TimeFormat unit)
    {
        if (unit == TimeFormat.Excel)
        {
            var milliseconds = ((Billionths * 86_400_000) + 500_000_000) / 1_000_000_000;
            return Whole is >= DaysFrom1899To1970 and < 109_574
                ? ((Whole - DaysFrom1899To1970) * Timestamp.NanosPerDay) + (milliseconds * Timestamp.NanosPerMillisecond)
                : null;
        }

        if (unit is TimeFormat.Dotnet or TimeFormat.Filetime)
        {
            var ticks = Whole - (unit == TimeFormat.Dotnet ? DotnetTicksAt1970 : FileTimeAt1970);
            return ticks >= 0 && ticks <= Timestamp.MaxValue.UnixNanos / 100 ? ticks * 100 : null;
        }

        var each = NanosIn(unit);
        return Whole <= Timestamp.MaxValue.UnixNanos / each ? (Whole * each) + (Billionths * each / Timestamp.NanosPerSecond) : null;
    }
}
