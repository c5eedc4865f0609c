using Touchline.Engine.Catalog;
using Touchline.Engine.Catalog.Reading;
using Touchline.Engine.Toml;
using Touchline.Market;

namespace Touchline.Engine;

/// <summary>The underlyings, their index methods, their series and the holidays. It never changes, so engines may share it.</summary>
public sealed class Rules
{
    private static readonly Lazy<Rules> Newest = new(() => Read(RulesText.Standard, asOf: null));

    private readonly Dictionary<Symbol, int> _byKey;

    internal Rules(ExchangeHours hours, UnderlyingRules[] all, Dictionary<Symbol, int> byKey) => (Hours, All, _byKey) = (hours, all, byKey);

    /// <summary>Nadex's catalog, with its newest index methods.</summary>
    public static Rules Standard => Newest.Value;

    /// <summary>The names of the underlyings, such as <c>CL</c> and <c>EUR/USD</c>.</summary>
    public IReadOnlyList<string> Underlyings => [.. All.Select(underlying => underlying.Name)];

    /// <summary>What these rules were read from, for a journal to store.</summary>
    internal (RulesText Text, DateOnly? AsOf) Source { get; private set; }

    internal ExchangeHours Hours { get; }

    internal UnderlyingRules[] All { get; }

    /// <summary>Nadex's catalog with the index methods of a date.</summary>
    public static Rules AsOf(DateOnly date) => Read(RulesText.Standard, date);

    /// <summary>Nadex's catalog, changed by the text of a rules file.</summary>
    /// <param name="toml">The text.</param>
    /// <param name="asOf">The date whose index methods apply; by default the newest.</param>
    /// <exception cref="InputException">The text has a mistake.</exception>
    public static Rules Parse(string toml, DateOnly? asOf = null) => Read(RulesText.With(toml, "rules"), asOf);

    /// <summary>Nadex's catalog, changed by a rules file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="asOf">The date whose index methods apply; by default the newest.</param>
    /// <exception cref="InputException">The file is missing or has a mistake.</exception>
    public static Rules Load(string path, DateOnly? asOf = null) => Read(RulesText.With(TomlFile.ReadText(path), path), asOf);

    /// <exception cref="InputException">The text has a mistake.</exception>
    internal static Rules Read(RulesText text, DateOnly? asOf)
    {
        var rules = RulesReader.Read(text.Merge(), asOf);
        rules.Source = (text, asOf);
        return rules;
    }

    /// <summary>The position in <see cref="All"/> of the underlying with this <see cref="Symbols.KeyOf(string)"/>; -1 for none.</summary>
    internal int IndexOf(Symbol key) => _byKey.TryGetValue(key, out var index) ? index : -1;

    /// <summary>The underlying that a name means, whatever its letter case and punctuation.</summary>
    /// <exception cref="FormatException">There is none. The message is meant for the user.</exception>
    internal UnderlyingRules Named(string name) => IndexOf(Symbols.KeyOf(name)) is >= 0 and var index
        ? All[index]
        : throw new FormatException($"'{name}' is not an underlying. {Symbols.Remedy(name, Underlyings)}");
}
