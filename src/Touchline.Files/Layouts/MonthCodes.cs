using System.Globalization;

namespace Touchline.Files.Layouts;

/// <summary>The letters that futures' symbols use for delivery months.</summary>
internal static class MonthCodes
{
    public const string Letters = "FGHJKMNQUVXZ";

    private static readonly string[] Patterns =
    [
        "yyyyMM", "yyyy-MM", "yyyy/MM", "yyyy.MM", "yyMM", "MM-yy", "MM/yy", "MM-yyyy", "MM/yyyy",
        "MMMyy", "MMM-yy", "MMM yy", "MMMyyyy", "MMM-yyyy", "MMM yyyy",
    ];

    /// <summary>A month such as <c>202405</c>, <c>05-24</c> or <c>May24</c> as <c>K24</c>; null for anything else, such as a full date.</summary>
    public static string? Of(string text)
    {
        text = text.EndsWith(".0", StringComparison.Ordinal) ? text[..^2] : text;
        return text.Length is 2 or 3 && EndsWithOne($"X{text}") && char.IsAsciiLetter(text[0]) ? text
            : DateOnly.TryParseExact(text, Patterns, CultureInfo.InvariantCulture, DateTimeStyles.None, out var month)
                ? string.Create(CultureInfo.InvariantCulture, $"{Letters[month.Month - 1]}{month.Year % 100:00}")
            : null;
    }

    /// <summary>Whether a symbol is a root followed by a month's letter and a year, such as <c>CLK4</c>.</summary>
    public static bool EndsWithOne(string symbol) =>
        symbol.AsSpan().TrimEnd("0123456789") is [_, .., var letter] root && root.Length < symbol.Length && Letters.Contains(letter);
}
