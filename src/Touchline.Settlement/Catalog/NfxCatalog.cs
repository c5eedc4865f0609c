using Touchline.Market;

namespace Touchline.Settlement.Catalog;

/// <summary>The contracts of the NFX rulebook.</summary>
internal static class NfxCatalog
{
    /// <summary>Every contract, in the order of the chapters.</summary>
    public static IReadOnlyList<NfxContract> All { get; } =
    [
        .. CatalogReader.Read()
            .OrderBy(contract => contract.Chapter.Count(char.IsAsciiDigit))
            .ThenBy(contract => contract.Chapter, StringComparer.Ordinal),
    ];

    private static readonly Dictionary<string, NfxContract> ByName = All
        .SelectMany(contract => new[] { contract.Code, contract.Chapter }.Distinct(), KeyValuePair.Create)
        .ToDictionary(pair => pair.Value, pair => pair.Key, StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// The one contract with this symbol or chapter, whatever its letter case; null for none or two. It does not allocate.
    /// </summary>
    public static NfxContract? Find(ReadOnlySpan<char> name) =>
        ByName.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name.Trim(), out var contract) ? contract : null;

    /// <summary>The contracts whose symbol, chapter, name or family holds every one of the words.</summary>
    public static IEnumerable<NfxContract> Search(string words) =>
        All.Where(contract => words.Split(' ', StringSplitOptions.RemoveEmptyEntries).All(word => Holds(contract, word)));

    /// <summary>Sentences that say why <see cref="Find"/> found nothing, and what may have been meant.</summary>
    public static string WhyNotFound(string name)
    {
        if (All.Where(contract => name.Trim().Equals(contract.Symbol, StringComparison.OrdinalIgnoreCase)).ToList() is [_, _, ..] sharing)
        {
            var chapters = sharing.Select(contract => $"{contract.Chapter} ({contract.Size} {contract.Unit})");
            return $"'{name}' is the symbol of chapters {string.Join(" and ", chapters)}. Give the chapter instead.";
        }

        var described = Search(name).Take(4).Select(contract => contract.Code).ToList();
        var remedy = Suggestions.DidYouMean(name, ByName.Keys)
            ?? (described.Count is > 0 and < 4 ? $"Did you mean {string.Join(" or ", described)}?" : null);
        return $"'{name}' is no NFX contract. {remedy} 'touchline contracts WORD...' searches them.".Replace("  ", " ");
    }

    /// <summary>A sentence that offers a spelling for the first word that no contract holds; null where there is none.</summary>
    public static string? NearestWords(string words) =>
        words.Split(' ', StringSplitOptions.RemoveEmptyEntries).FirstOrDefault(word => !Search(word).Any()) is { } unknown
            ? Suggestions.DidYouMean(unknown, All.SelectMany(contract => Text(contract).Split(' ', StringSplitOptions.RemoveEmptyEntries)))
            : null;

    // A word matches from the start of a word, and "peak" does not find "Off-Peak". A lone letter, as in "zone a", is a whole word.
    private static bool Holds(NfxContract contract, string word) =>
        Text(contract).Contains(word.Length == 1 ? $" {word} " : $" {word.TrimStart('(')}", StringComparison.OrdinalIgnoreCase);

    private static string Text(NfxContract contract) =>
        $" {contract.Symbol} {contract.Chapter} {contract.Name} {Words<SettlementFamily>.Of(contract.Family)} {contract.Power?.Node} "
            .Replace("(", "") + string.Join(' ', contract.Legs.Select(leg => leg.Name));
}
