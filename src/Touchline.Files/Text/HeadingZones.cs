using NodaTime;

namespace Touchline.Files.Text;

/// <summary>What the heading of a column says about the clock of its times.</summary>
internal static class HeadingZones
{
    private static readonly string[] LocalWords =
        "local localtime server broker exchange et est edt ept ct cst cdt cpt pt pst cet cest eet bst jst".Split(' ');

    /// <summary>The zone of a heading such as <c>Gmt time</c> or <c>Time (UTC+2)</c>. It outranks the user's, as an offset does.</summary>
    public static DateTimeZone? Stated(string heading)
    {
        // Refinitiv marks GMT so.
        heading = heading.Replace("[G]", "GMT", StringComparison.Ordinal);
        var at = Math.Max(heading.IndexOf("utc", StringComparison.OrdinalIgnoreCase), heading.IndexOf("gmt", StringComparison.OrdinalIgnoreCase));
        if (at < 0)
        {
            return null;
        }

        var rest = heading[(at + 3)..].Replace(" ", "").TrimEnd(')', ']');
        return rest is ['+' or '-', >= '0' and <= '9', ..] ? LocalClock.ZoneOfOffset(rest) : DateTimeZone.Utc;
    }

    /// <summary>Why times under this heading cannot be taken as UTC, if they cannot.</summary>
    public static string? Doubt(string heading)
    {
        if (heading is ['<', .., '>'])
        {
            return $"a trading platform's export, with headings such as '{heading}', is in the broker's time, and does not say which zone that is";
        }

        var words = heading.ToLowerInvariant().Split([' ', '_', '(', ')', '[', ']'], StringSplitOptions.RemoveEmptyEntries);
        var namesZone = (heading.Contains('(') && heading.Contains('/')) || heading.EndsWith("[L]", StringComparison.Ordinal);
        return namesZone || words.Any(word => LocalWords.Contains(word) || word.Contains("utc", StringComparison.Ordinal))
            ? $"the heading '{heading}' says that the times are not UTC"
            : null;
    }
}
