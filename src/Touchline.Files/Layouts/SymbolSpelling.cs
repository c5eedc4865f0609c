using Touchline.Engine.Toml;

namespace Touchline.Files.Layouts;

/// <summary>One vendor's way to spell symbols, such as <c>C:EUR-USD</c> or <c>CL 05-24</c>.</summary>
internal sealed class SymbolSpelling(TomlTable table)
{
    private readonly Pattern _pattern = new(table.Allow("pattern", "pair", "symbol", "month").Require("pattern", @"'^(\w+)\.spot$'"), ignoresCase: false);
    private readonly string _symbol = (table["pair"] ?? table.Require("symbol", "\"$1\"")).Text();
    private readonly string? _month = table["month"]?.Text();

    /// <summary>Whether the result counts only if it is a currency pair.</summary>
    public bool IsOfPairs { get; } = table["pair"] is not null;

    /// <summary>The plain symbol; null where the text is not spelled this way.</summary>
    public string? Apply(string text) => _pattern.Match(text) is not { Success: true } match ? null
        : _month is null ? match.Result(_symbol)
        : MonthCodes.Of(match.Result(_month)) is { } month ? match.Result(_symbol) + month
        : null;
}
