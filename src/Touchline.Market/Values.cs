using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace Touchline.Market;

/// <summary>Reads the values that flags and configuration files share. Each throws a <see cref="FormatException"/> meant for the user.</summary>
internal static partial class Values
{
    public static TEnum Choice<TEnum>(string text)
        where TEnum : struct, Enum =>
        Words<TEnum>.Find(text) ?? throw new FormatException($"'{text}' is not a choice. {Words<TEnum>.Remedy(text)}");

    public static DateOnly Date(string text) =>
        DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date) && date.Year is >= 1970 and < 2200
            ? date
            : throw new FormatException($"'{text}' is not a date such as 2020-09-21, from 1970 to 2199.");

    public static long Integer(string text, long least, long most) =>
        long.TryParse(text.Replace("_", ""), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : throw new FormatException(string.Create(CultureInfo.InvariantCulture, $"'{text}' is not a whole number from {least:N0} to {most:N0}."));

    public static TimeSpan Duration(string text)
    {
        var (amount, unit) = Split(text);
        var ticks = amount * unit switch
        {
            "us" or "µs" => TimeSpan.TicksPerMicrosecond,
            "ms" => TimeSpan.TicksPerMillisecond,
            "s" => TimeSpan.TicksPerSecond,
            "m" or "min" => TimeSpan.TicksPerMinute,
            "h" => TimeSpan.TicksPerHour,
            "d" => TimeSpan.TicksPerDay,
            "" when amount == 0 => 0,
            _ => throw new FormatException($"'{text}' is not a duration such as 500us, 250ms, 15s, 5m, 2h or 7d."),
        };
        return ticks <= 36_500 * TimeSpan.TicksPerDay ? new TimeSpan((long)ticks) : throw new FormatException($"'{text}' is over 100 years.");
    }

    /// <summary>A duration within bounds, which are written as durations too.</summary>
    public static TimeSpan DurationWithin(string text, string least, string most) =>
        Duration(text) is var duration && duration >= Duration(least) && duration <= Duration(most)
            ? duration
            : throw new FormatException($"'{text}' is not a duration from {least} to {most}.");

    /// <summary>A number of bytes. The units are powers of 1,024.</summary>
    public static long Size(string text)
    {
        var (amount, unit) = Split(text);
        var bytes = amount * unit.ToUpperInvariant() switch
        {
            "" or "B" => 1,
            "K" or "KB" or "KIB" => 1L << 10,
            "M" or "MB" or "MIB" => 1L << 20,
            "G" or "GB" or "GIB" => 1L << 30,
            _ => throw new FormatException($"'{text}' is not a size such as 65536, 512KiB, 16MiB or 1GiB."),
        };
        return bytes <= 1L << 50 ? (long)bytes : throw new FormatException($"'{text}' is too large a size.");
    }

    /// <summary>An IPv4 address and port. A port alone is on loopback.</summary>
    public static IPEndPoint EndPoint(string text)
    {
        var colon = text.LastIndexOf(':');
        var host = colon > 0 ? text[..colon] : "localhost";
        return ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port) && FindAddress(host) is { } address
            ? new IPEndPoint(address, port)
            : throw new FormatException($"'{text}' is not an IPv4 address and port such as 127.0.0.1:14310.");
    }

    public static IPEndPoint Destination(string text) =>
        EndPoint(text) is { Port: > 0 } address ? address : throw new FormatException("nothing can be sent to port 0.");

    public static IPAddress Address(string text) =>
        FindAddress(text) ?? throw new FormatException($"'{text}' is not an IPv4 address such as 127.0.0.1.");

    private static IPAddress? FindAddress(string text) =>
        text == "localhost" ? IPAddress.Loopback
        : text.Count('.') == 3 && IPAddress.TryParse(text, out var address) && address.AddressFamily == AddressFamily.InterNetwork ? address
        : null;

    private static (decimal Amount, string Unit) Split(string text) => AmountAndUnit().Match(text) is { Success: true } match
        ? (decimal.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture), match.Groups[2].Value)
        : (1, "?");

    [GeneratedRegex(@"^\s*([0-9]{1,15}(?:\.[0-9]{1,9})?)\s*(\p{L}*)\s*$")]
    private static partial Regex AmountAndUnit();
}
