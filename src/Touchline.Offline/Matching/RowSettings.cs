using Touchline.Market;

namespace Touchline.Offline.Matching;

/// <summary>A <c>settings</c> cell: words such as <c>market-maker</c> and <c>group=G1</c>, with spaces between them.</summary>
internal sealed class RowSettings
{
    private readonly Dictionary<string, string> _values = [];
    private readonly OrderFile _file;

    public RowSettings(OrderFile file, string text, string[] known)
    {
        _file = file;
        foreach (var parts in text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(word => word.Split('=', 2)))
        {
            var name = parts[0].ToLowerInvariant().Replace('_', '-');
            if (!known.Contains(name))
            {
                var remedy = known is [] ? "Leave the cell empty." : $"Use: {string.Join(", ", known)}.";
                throw file.Error($"'{parts[0]}' is no setting of this row", Suggestions.DidYouMean(name, known) ?? remedy);
            }

            if (!_values.TryAdd(name, parts.ElementAtOrDefault(1) ?? ""))
            {
                throw file.Error($"{name} is set twice", "Remove one.");
            }
        }
    }

    public static Price PositivePrice(string text) =>
        Price.Parse(text) is { Nanos: > 0 } price ? price : throw new FormatException($"'{text}' is not above zero.");

    public static Price PriceOrNone(string text) => text == "none" ? Price.None : PositivePrice(text);

    public string? Text(string name) => _values.GetValueOrDefault(name) is var text and not ""
        ? text
        : throw _file.Error($"{name} has no value", $"Write {name}=VALUE, without spaces.");

    public T? Read<T>(string name, Func<string, T> parse)
        where T : struct
    {
        try
        {
            return Text(name) is { } text ? parse(text) : null;
        }
        catch (FormatException wrong)
        {
            throw _file.Error($"the setting {name} is wrong", wrong.Message);
        }
    }

    public T Required<T>(string name, Func<string, T> parse)
        where T : struct =>
            Read(name, parse) ?? throw _file.Error($"the row has no setting {name}", $"Write {name}=VALUE in the column settings.");

    /// <summary>Zero where it is not set.</summary>
    public int Count(string name) => (int)(Read(name, text => Values.Integer(text, 0, int.MaxValue)) ?? 0);

    public bool Has(string name) => _values.TryGetValue(name, out var value)
        && (value == "" ? true : throw _file.Error($"{name} takes no value", $"Write {name} alone, or leave it out."));
}
