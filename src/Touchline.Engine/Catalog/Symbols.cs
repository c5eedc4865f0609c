using System.Text;
using Touchline.Market;

namespace Touchline.Engine.Catalog;

/// <summary>
/// Reads what a symbol names. Letter case and punctuation do not count, so <c>eurusd</c> and <c>EUR_USD</c> are <c>EUR/USD</c>.
/// </summary>
internal static class Symbols
{
    private const int MostNamesOffered = 30;

    /// <summary>The key of a name; empty where the name is too long to be a symbol.</summary>
    public static Symbol KeyOf(string name) =>
        Symbol.TryCreate(Encoding.UTF8.GetBytes(name), out var symbol) ? KeyOf(symbol.Utf8) : default;

    public static Symbol KeyOf(ReadOnlySpan<byte> symbol)
    {
        Span<byte> key = stackalloc byte[Symbol.MaxLength];
        var length = 0;
        foreach (var character in symbol)
        {
            if (character > 127 || char.IsAsciiLetterOrDigit((char)character))
            {
                key[length++] = char.IsAsciiLetterLower((char)character) ? (byte)(character - 32) : character;
            }
        }

        _ = Symbol.TryCreate(key[..length], out var result);
        return result;
    }

    /// <summary>Splits a key such as <c>CLM0</c>, <c>CLM20</c> or <c>CLM2020</c> into its root and its month.</summary>
    public static bool TrySplit(ReadOnlySpan<byte> key, out Symbol root, out MonthCode code)
    {
        (root, code) = (default, default);
        var letter = key.LastIndexOfAnyExceptInRange((byte)'0', (byte)'9');
        var digits = key[(letter + 1)..];
        if (letter < 1 || digits.Length is not (1 or 2 or 4) || DeliveryMonth.Codes.IndexOf((char)key[letter]) is not (>= 0 and var month))
        {
            return false;
        }

        _ = Digits.TryRead(digits, out var year);
        code = new MonthCode((short)year, (byte)digits.Length, (byte)month);
        return Symbol.TryCreate(key[..letter], out root) && (digits.Length < 4 || year is >= 1970 and <= 2200);
    }

    /// <summary>A sentence that tells the writer of an unknown name what to write.</summary>
    public static string Remedy(string typed, IReadOnlyList<string> names)
    {
        var byKey = names.ToLookup(name => KeyOf(name).ToString());
        var near = Suggestions.Nearest(KeyOf(typed).ToString(), byKey.Select(group => group.Key)).SelectMany(key => byKey[key]).ToArray();
        return near is []
            ? $"Use one of: {string.Join(", ", names.Take(MostNamesOffered))}{(names.Count > MostNamesOffered ? ", ..." : ".")}"
            : $"Did you mean {string.Join(" or ", near)}?";
    }
}

/// <summary>A delivery month as a symbol spells it, with only the last digits of its year. The default is no month.</summary>
internal readonly record struct MonthCode(short Year, byte YearDigits, byte MonthOfYear)
{
    /// <summary>The first year with these digits from the one before a date, or from fifty before where there are two.</summary>
    public DeliveryMonth Near(DateOnly date)
    {
        var (earliest, cycle) = YearDigits switch { 1 => (date.Year - 1, 10), 2 => (date.Year - 50, 100), _ => (0, 10_000) };
        var year = earliest + ((((Year - earliest) % cycle) + cycle) % cycle);
        return new DeliveryMonth((year * 12) + MonthOfYear);
    }
}
