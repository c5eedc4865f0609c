using Touchline.Engine.Toml;

namespace Touchline.Engine.Catalog;

/// <summary>The rules as written: the built-in catalog, and a user's changes to it.</summary>
/// <param name="BuiltIn">The catalog's TOML. A journal keeps its own copy, so that it replays the same after an upgrade.</param>
/// <param name="Changes">The user's TOML; empty for none.</param>
/// <param name="Name">What errors call the user's TOML.</param>
internal sealed record RulesText(string BuiltIn, string Changes, string Name)
{
    private const string BuiltInName = "the built-in rules";

    public static RulesText Standard { get; } = new(ReadCatalog(), "", "rules");

    public static RulesText With(string changes, string name) => Standard with { Changes = changes, Name = name };

    /// <summary>Whether a place, or a message that starts with one, is in the catalog and not in the user's file.</summary>
    public static bool IsBuiltIn(string place) => place.StartsWith(BuiltInName, StringComparison.Ordinal);

    public TomlTable Merge()
    {
        var builtIn = TomlFile.Parse(BuiltIn, BuiltInName);
        return Changes.Length == 0 ? builtIn : builtIn.With(SpellAs(builtIn, TomlFile.Parse(Changes, Name)));
    }

    /// <summary>A user's changes, with <c>eurusd</c> spelled as the catalog spells it so that the two merge.</summary>
    private static TomlTable SpellAs(TomlTable catalog, TomlTable changes)
    {
        if (changes["underlying"] is not { } written)
        {
            return changes;
        }

        var spellings = catalog["underlying"]!.Table().Values.ToDictionary(entry => Symbols.KeyOf(entry.Key), entry => entry.Key);
        var underlyings = new TomlTable(written.Place);
        foreach (var entry in written.Table().Values)
        {
            underlyings.Add(entry.Under(spellings.GetValueOrDefault(Symbols.KeyOf(entry.Key), entry.Key)));
        }

        var respelled = new TomlTable(changes.Place);
        foreach (var value in changes.Values)
        {
            respelled.Add(value == written ? new TomlValue(value.Key, value.Place, underlyings) : value);
        }

        return respelled;
    }

    private static string ReadCatalog()
    {
        using var reader = new StreamReader(typeof(RulesText).Assembly.GetManifestResourceStream("nadex.toml")!);
        return reader.ReadToEnd();
    }
}
