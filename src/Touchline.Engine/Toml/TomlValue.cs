using System.Globalization;
using System.Text;
using Touchline.Market;

namespace Touchline.Engine.Toml;

/// <summary>One value and where it was written. A number or a date may be quoted or bare.</summary>
/// <param name="key">The key that it, or the list that it is in, stands under.</param>
/// <param name="place">Its file and line.</param>
/// <param name="content">A string, a bool, a list of values or a table.</param>
internal sealed class TomlValue(string key, string place, object content)
{
    private const int LongestQuoted = 60;

    public string Key => key;

    public string Place => place;

    public bool IsTable => content is TomlTable;

    public bool IsFalse => content is false;

    /// <summary>Whether this was laid over an earlier value of its key.</summary>
    public bool IsOverride { get; private init; }

    /// <summary>A string; or a number, date or time as it was written.</summary>
    public string Text() => content as string ?? throw IsNot("text or a number");

    public bool Boolean() => content as bool? ?? throw IsNot("true or false", "Write it without quotes.");

    public long Integer(long least, long most) =>
        long.TryParse(content as string, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value) && value >= least
            && value <= most
            ? value
            : throw IsNot(string.Create(CultureInfo.InvariantCulture, $"a whole number from {least:N0} to {most:N0}"));

    public Price Price() => content is string text && Market.Price.TryParse(Encoding.UTF8.GetBytes(text), out var price)
        ? price
        : throw IsNot("a plain decimal such as 0.25, with at most nine decimals, up to a billion");

    public DateOnly Date() =>
        DateOnly.TryParseExact(content as string, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
        && date.Year is >= 1970 and < 2200
            ? date
            : throw IsNot("a date such as 2020-09-21, from 1970 to 2199");

    public TEnum Choice<TEnum>()
        where TEnum : struct, Enum => Words<TEnum>.Find(Text()) ?? throw IsNot("a choice", Words<TEnum>.Remedy(Text()));

    /// <summary>Applies a parser that throws <see cref="FormatException"/>, and reports its message at this place.</summary>
    public T Parse<T>(Func<string, T> parse)
    {
        try
        {
            return parse(Text());
        }
        catch (FormatException wrong)
        {
            throw Wrong(wrong.Message.TrimEnd('.'));
        }
    }

    /// <summary>The items of a list. Any other value is a list of itself.</summary>
    public List<TomlValue> List() => content as List<TomlValue> ?? [this];

    public TomlTable Table() =>
        content as TomlTable ?? throw IsNot("a table", $"Write [{key}], with one pair of brackets, and its settings below.");

    public TomlValue Under(string newKey) => new(newKey, place, content);

    /// <summary>This value in place of an earlier one; or, where both are tables, the two merged.</summary>
    public TomlValue Over(TomlValue old) =>
        new(key, place, old.IsTable && IsTable ? old.Table().With(Table()) : content) { IsOverride = true };

    /// <summary>Every plain value in this one, as text, under its dotted path.</summary>
    public IEnumerable<KeyValuePair<string, string>> Flatten(string path) => content switch
    {
        TomlTable table => table.Values.SelectMany(value => value.Flatten($"{path}.{value.Key}")),
        List<TomlValue> list => list.SelectMany((value, at) => value.Flatten($"{path}[{at + 1}]")),
        _ => [new(path, content as string ?? Quoted())],
    };

    /// <summary>An error at this value, which names its key.</summary>
    public InputException Wrong(string cause, string? remedy = null) => new(place, $"{key}: {cause}", remedy);

    /// <summary>An error that quotes this value and says what it should be.</summary>
    public InputException IsNot(string expected, string? remedy = null) => Wrong($"{Quoted()} is not {expected}", remedy);

    private string Quoted() => content switch
    {
        string text => text.Length > LongestQuoted ? $"'{text[..LongestQuoted]}...'" : $"'{text}'",
        bool truth => truth ? "true" : "false",
        TomlTable => "a table",
        _ => "a list",
    };
}
