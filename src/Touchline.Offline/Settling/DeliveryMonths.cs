using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace Touchline.Offline.Settling;

/// <summary>Reads a delivery month as traders and spreadsheets write one: 2019-12, Dec-19, Z19 or CLZ9.</summary>
internal static partial class DeliveryMonths
{
    private const string Letters = "FGHJKMNQUVXZ";

    private static readonly string[] Patterns =
        ["yyyy-MM", "yyyyMM", "yyyy-MM-dd", "M/yyyy", "MMM-yy", "MMM yy", "MMMyy", "MMM-yyyy", "MMM yyyy", "MMMM yyyy"];

    /// <param name="text">The month.</param>
    /// <param name="priced">The day of its price, which completes a short year.</param>
    public static YearMonth? Find(string text, DateOnly priced)
    {
        if (DateOnly.TryParseExact(text, Patterns, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date))
        {
            return date.Year is >= 1970 and < 2200 ? new(date.Year, date.Month) : null;
        }

        if (Code().Match(text.ToUpperInvariant()) is not { Success: true, Groups: [_, var letter, var digits] })
        {
            return null;
        }

        var (year, period) = (int.Parse(digits.Value, CultureInfo.InvariantCulture), digits.Length == 1 ? 10 : 100);
        return new(priced.Year + ((year - (priced.Year % period) + period) % period), Letters.IndexOf(letter.Value[0]) + 1);
    }

    [GeneratedRegex($"^[A-Z]{{0,4}} ?([{Letters}])([0-9]{{1,2}})$")]
    private static partial Regex Code();
}
