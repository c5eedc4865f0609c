using Touchline.Engine.Toml;
using Touchline.Market;

namespace Touchline.Engine.Catalog.Reading;

/// <summary>Follows <c>like</c>: an underlying is its own keys laid over those of the templates or underlyings that it names.</summary>
internal sealed class Lineage
{
    private const int MostGenerations = 16;

    private readonly Dictionary<Symbol, TomlValue> _byKey = [];
    private readonly Dictionary<TomlValue, TomlTable> _resolved = [];
    private readonly TomlTable _underlyings;

    public Lineage(TomlTable templates, TomlTable underlyings)
    {
        _underlyings = underlyings;
        foreach (var entry in templates.Values.Concat(underlyings.Values.Where(each => !each.IsFalse)))
        {
            entry.Table().Allow(UnderlyingReader.Keys);
            _byKey.TryAdd(Symbols.KeyOf(entry.Key), entry);
        }

        var used = _byKey.Values.SelectMany(entry => entry.Table()["like"]?.List() ?? []).Select(Parent).ToHashSet();
        if (templates.Values.FirstOrDefault(template => !used.Contains(template) && !IsBuiltIn(template)) is { } idle)
        {
            throw idle.Wrong(
                "no underlying is like this template",
                Suggestions.DidYouMean(idle.Key, used.Select(each => each.Key)) ?? $"Add like = \"{idle.Key}\" to one, or remove it.");
        }
    }

    public TomlTable Resolve(TomlValue underlying)
    {
        if (underlying.Table()["like"] is null && underlying.Table()["tick"] is null)
        {
            var others = _underlyings.Values.Where(other => other != underlying).Select(other => other.Key);
            throw underlying.Wrong(
                "this is a new underlying, but it has no 'like'",
                Suggestions.DidYouMean(underlying.Key, others) ?? "Add like = \"future\" or like = \"currency\".");
        }

        return Resolve(underlying, generation: 0);
    }

    private static bool IsBuiltIn(TomlValue template) => template.IsOverride || RulesText.IsBuiltIn(template.Place);

    private TomlTable Resolve(TomlValue entry, int generation)
    {
        var own = entry.Table();
        if (own["like"] is not { } like)
        {
            return own;
        }

        if (_resolved.TryGetValue(entry, out var known))
        {
            return known;
        }

        if (generation == MostGenerations || like.List() is [])
        {
            throw like.Wrong(
                $"this leads nowhere, in a circle, or through over {MostGenerations} others", "Name a template such as \"future\".");
        }

        var parents = like.List().Select(Parent).ToArray();
        var inherited = parents.Select(parent => Resolve(parent, generation + 1)).Aggregate((first, second) => first.With(second));

        // A plain copy of a whole underlying is that underlying's table, so the two share what is read from it.
        var isCopy = own.Values.All(value => value.Key is "like" or "symbols") && inherited["tick"] is not null;
        return _resolved[entry] = isCopy ? inherited : inherited.With(own);
    }

    private TomlValue Parent(TomlValue name) => _byKey.GetValueOrDefault(Symbols.KeyOf(name.Text()))
        ?? throw name.IsNot("a template or an underlying", Symbols.Remedy(name.Text(), [.. _byKey.Values.Select(entry => entry.Key)]));
}
