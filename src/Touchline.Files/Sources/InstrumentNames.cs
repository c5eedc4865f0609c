using System.Text;
using Touchline.Feeds.Mdp;
using Touchline.Files.Layouts;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Sources;

/// <summary>Finds instruments' names in paths, and spells currency pairs one way.</summary>
internal static class InstrumentNames
{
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

    /// <summary>A vendor's spelling, such as <c>EURUSDm</c> or <c>CL 05-24</c>, as the plain symbol; null for any other text.</summary>
    public static string? Respell(string text, LayoutCatalog layouts) => AsPair(text) is not null || IsFuture(text)
        ? null
        : layouts.Spellings
            .Select(spelling => spelling.Apply(text) is not { } plain ? null : AsPair(plain) ?? (spelling.IsOfPairs ? null : plain))
            .FirstOrDefault(symbol => symbol is not null);

    /// <summary>Whether a cell is surely a symbol: a pair, one of the futures that have an index, or any root with a delivery month.</summary>
    public static bool IsSymbol(string cell) => AsPair(cell) is not null || IsFuture(cell)
        || (cell.Length <= 7 && MonthCodes.EndsWithOne(cell) && cell.Count(char.IsAsciiDigit) <= 3 && cell.All(char.IsAsciiLetterOrDigit));

    /// <summary>Whether a symbol is an underlying itself, or one of its delivery months or spreads.</summary>
    public static bool BelongsTo(string symbol, string underlying) => symbol.StartsWith(underlying, StringComparison.Ordinal)
        && (symbol.Length == underlying.Length
            || (symbol.AsSpan(underlying.Length) is [var month, >= '0' and <= '9', ..] && MonthCodes.Letters.Contains(month)));

    /// <summary>
    /// The instrument that a file's name gives; or else the nearest folder that is a pair, or a partition such as <c>symbol=CLM0</c>.
    /// </summary>
    public static string? InPath(string path, LayoutCatalog layouts)
    {
        var parts = path.Split('/', '\\');
        var stem = parts[^1].Split('.', '_')[0];
        var spelled = stem.Any(char.IsAsciiLetterUpper) ? Respell(stem, layouts) : null;
        return PairIn(parts[^1]) ?? spelled ?? FutureIn(parts[^1])
            ?? parts.Reverse().Select(part => PartitionIn(part, layouts) ?? PairIn(part)).FirstOrDefault(name => name is not null);
    }

    /// <summary>The instrument of rows that name none: the user's choice, or else the one in the path.</summary>
    public static string ForUnnamedRows(InputFile file, ReadOptions options, string place)
    {
        var inPath = InPath(file.FullPath, options.Layouts);
        if (inPath is not null && options.PathsNameSeveral)
        {
            options.Notice($"{file.Name}: the rows are taken as {inPath}, from the path, since the files' paths name several instruments.");
            return inPath;
        }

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

    /// <summary>Reads a value of <c>--map</c>.</summary>
    /// <exception cref="FormatException">The text is not such as <c>175316=EUR/USD:0.0001</c>.</exception>
    public static InstrumentMapping ParseMapping(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var id, var rest]
            || rest.Split(':', StringSplitOptions.TrimEntries) is not ([{ Length: > 0 } name, .. var factors] and { Length: <= 2 })
            || !Symbol.TryCreate(Encoding.UTF8.GetBytes(Spell(name)), out var symbol))
        {
            throw new FormatException($"'{text}' is not such as 175316=EUR/USD:0.0001, with a symbol of at most {Symbol.MaxLength} bytes.");
        }

        var factor = factors is [var given] ? Price.Parse(given) : (Price?)null;
        return factor is { Nanos: <= 0 }
            ? throw new FormatException($"the factor in '{text}' is not above zero.")
            : new InstrumentMapping((int)Values.Integer(id, 0, int.MaxValue), symbol, factor);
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

    private static string? PartitionIn(string part, LayoutCatalog layouts) =>
        part.Split('=', 2) is [var key, { Length: > 0 } value] && layouts[Role.Symbol].Keys.Contains(TableColumn.Key(key))
            && Uri.UnescapeDataString(value) is var name
            ? Respell(name, layouts) ?? AsPair(name) ?? name
            : null;

    private static string? FutureIn(string name) =>
        name.ToUpperInvariant().Split('_', '-', '.', ' ').Where(IsFuture).ToArray() is [var only] ? only : null;

    private static bool IsFuture(string word) => word is ['C', 'L', ..] or ['N', 'G', ..] or ['S', 'I', ..]
        && (word.Length == 2 || (word.Length is 4 or 5 && MonthCodes.Letters.Contains(word[2]) && word[3..].All(char.IsAsciiDigit)));
}
