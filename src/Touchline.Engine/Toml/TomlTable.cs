using Touchline.Market;

namespace Touchline.Engine.Toml;

/// <summary>Keys and their values, in the order written.</summary>
/// <param name="place">The file and line where the table starts.</param>
internal sealed class TomlTable(string place)
{
    private readonly OrderedDictionary<string, TomlValue> _values = [];

    public string Place => place;

    public IEnumerable<TomlValue> Values => _values.Values;

    /// <summary>The key's value, or null where it is absent.</summary>
    public TomlValue? this[string key] => _values.GetValueOrDefault(key);

    /// <summary>Refuses any key but these, so that a mistyped setting is never ignored.</summary>
    public TomlTable Allow(params string[] keys) => Values.FirstOrDefault(value => !keys.Contains(value.Key)) is { } unknown
        ? throw new InputException(
            unknown.Place,
            $"'{unknown.Key}' is not a setting here",
            Suggestions.DidYouMean(unknown.Key, keys) ?? $"The settings are {string.Join(", ", keys)}.")
        : this;

    /// <param name="key">The key.</param>
    /// <param name="example">A value to show the user where it is missing.</param>
    public TomlValue Require(string key, string example) =>
        this[key] ?? throw Wrong($"'{key}' is missing", $"Add a line such as {key} = {example}.");

    public InputException Wrong(string cause, string? remedy = null) => new(place, cause, remedy);

    /// <summary>This table with another's values laid over it. Tables inside both are merged in the same way.</summary>
    public TomlTable With(TomlTable changes)
    {
        var merged = new TomlTable(changes.Place);
        foreach (var value in Values.Concat(changes.Values))
        {
            merged._values[value.Key] = merged[value.Key] is { } old ? value.Over(old) : value;
        }

        return merged;
    }

    /// <summary>The values that are not switched off with <c>false</c>. Switching off what was never on is a mistake.</summary>
    public IEnumerable<TomlValue> Enabled()
    {
        var enabled = Values.Where(value => !value.IsFalse).ToArray();
        if (Values.FirstOrDefault(value => value.IsFalse && !value.IsOverride) is { } unknown)
        {
            var names = enabled.Select(value => value.Key).ToArray();
            throw unknown.Wrong(
                "there is nothing of this name to switch off",
                Suggestions.DidYouMean(unknown.Key, names)
                    ?? (names is [] ? "Remove the line." : $"The names include {string.Join(", ", names.Take(20))}."));
        }

        return enabled;
    }

    public void Add(TomlValue value)
    {
        if (!_values.TryAdd(value.Key, value))
        {
            throw value.Wrong("it is set twice", "Remove one of them.");
        }
    }

    /// <summary>The table under a key, made where there is none. Of a list of tables, the last.</summary>
    public TomlTable Child(string key, string where)
    {
        _values.TryAdd(key, new TomlValue(key, where, new TomlTable(where)));
        return (_values[key].List() is [.., var last] ? last : _values[key]).Table();
    }

    /// <summary>A new table at the end of the list under a key.</summary>
    public TomlTable Append(string key, string where)
    {
        var table = new TomlTable(where);
        _values.TryAdd(key, new TomlValue(key, where, new List<TomlValue>()));
        _values[key].List().Add(new TomlValue(key, where, table));
        return table;
    }
}
