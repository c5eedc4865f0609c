using System.Text;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Sources;

/// <summary>Finds instruments' names in paths, and spells currency pairs one way.</summary>
internal static class InstrumentNames
{
    public const string MonthCodes = "FGHJKMNQUVXZ";

    private const string Currencies =
        "AUD BRL CAD CHF CNH CNY CZK DKK EUR GBP HKD HUF ILS INR JPY KRW MXN NOK NZD PLN RON RUB SEK SGD THB TRY USD XAG XAU ZAR";

    /// <summary>A pair such as <c>eurusd</c> or <c>EUR_USD</c> as <c>EUR/USD</c>; null for anything else.</summary>
    public static string? AsPair(string text)
    {
        if (text is not ({ Length: 6 } or [_, _, _, '/' or '_' or '-' or '.' or ' ', _, _, _]))
        {
            return null;
        }

        var (first, second) = (text[..3].ToUpperInvariant(), text[^3..].ToUpperInvariant());
        return first != second && IsCurrency(first) && IsCurrency(second) ? $"{first}/{second}" : null;
    }

    /// <summary>A name that a user typed, in capitals and with a pair spelled one way.</summary>
    public static string Spell(string name) => AsPair(name) ?? name.ToUpperInvariant();

    /// <summary>The pair in the part of a path that is nearest to the file; or else a future such as CLM0 in the file's name.</summary>
    public static string? InPath(string path)
    {
        var parts = path.Split('/', '\\');
        return PairIn(parts[^1]) ?? FutureIn(parts[^1]) ?? parts.Reverse().Select(PairIn).FirstOrDefault(pair => pair is not null);
    }

    /// <summary>The instrument of rows that name none: the user's choice, or else the one in the path.</summary>
    public static string ForUnnamedRows(InputFile file, ReadOptions options, string place)
    {
        var inPath = InPath(file.FullPath);
        if (options.Underlying is { } given)
        {
            var chosen = Spell(given);
            if (inPath is not null && !inPath.StartsWith(chosen, StringComparison.Ordinal) && !chosen.StartsWith(inPath, StringComparison.Ordinal))
            {
                options.Notice($"warning: {file.Name}: the path says {inPath}, but the rows are taken as {chosen}, as --underlying says.");
            }

            return chosen;
        }

        if (inPath is not null)
        {
            options.Notice($"{file.Name}: the rows are taken as {inPath}, from the path. Change that with --underlying.");
        }

        return inPath ?? (options.AllowsUnnamed
            ? ""
            : throw new InputException(
                place, "nothing says which instrument the row belongs to", "Give it with --underlying, or in a symbol column."));
    }

    public static Symbol ToSymbol(string name, string place) =>
        !name.Any(char.IsControl) && Symbol.TryCreate(Encoding.UTF8.GetBytes(name), out var symbol)
            ? symbol
            : throw new InputException(
                place,
                $"the symbol {Cells.Show(Encoding.UTF8.GetBytes(name))} is not printable text of at most {Symbol.MaxLength} bytes",
                "Rename it.");

    private static bool IsCurrency(string code) => code.All(char.IsAsciiLetter) && Currencies.Contains(code, StringComparison.Ordinal);

    private static string? PairIn(string part)
    {
        for (var at = 0; at + 6 <= part.Length; at++)
        {
            for (var end = at + 6; end <= Math.Min(at + 7, part.Length); end++)
            {
                var isWord = (at == 0 || !char.IsLetter(part[at - 1])) && (end == part.Length || !char.IsLetter(part[end]));
                if (isWord && AsPair(part[at..end]) is { } pair)
                {
                    return pair;
                }
            }
        }

        return null;
    }

    private static string? FutureIn(string name) =>
        name.ToUpperInvariant().Split('_', '-', '.', ' ').Where(IsFuture).ToArray() is [var only] ? only : null;

    private static bool IsFuture(string word) => word is ['C', 'L', ..] or ['N', 'G', ..] or ['S', 'I', ..]
        && (word.Length == 2 || (word.Length is 4 or 5 && MonthCodes.Contains(word[2]) && word[3..].All(char.IsAsciiDigit)));
}
