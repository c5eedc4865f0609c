namespace Touchline.Files.Text;

/// <summary>A column that a reader wants. Headings match it whatever their letter case, spaces and punctuation.</summary>
/// <param name="name">Its own name.</param>
/// <param name="aliases">Other headings, the likeliest first.</param>
internal sealed class TableColumn(string name, params string[] aliases)
{
    /// <summary>The headings that a column of times goes by.</summary>
    public static string[] TimeAliases =>
    [
        "timestamp", "datetime", "ts_event", "utc", "gmt time", "utc time", "time utc", "timestamp utc", "datetime utc", "time gmt", "local time",
        "ts", "epoch", "unix", "unix time", "unix timestamp", "time_msc", "time_ms", "timestamp_ms", "time_us", "timestamp_us", "time_ns",
        "timestamp_ns", "transact time", "trade time", "quote time", "event time", "rate date time", "date",
    ];

    public string Name => name;

    public bool Required { get; init; }

    public IReadOnlyList<string> Keys { get; } = [Key(name), .. aliases.Select(Key)];

    /// <summary>A heading's letters and digits in lower case, without a remark in brackets. A number in square brackets is no remark.</summary>
    public static string Key(string heading)
    {
        var key = new char[heading.Length];
        var length = 0;
        foreach (var (at, character) in heading.Index())
        {
            if (character is '(' or '[' && length > 0 && heading.AsSpan(at) is not ['[', >= '0' and <= '9', ..])
            {
                break;
            }

            if (char.IsLetterOrDigit(character))
            {
                key[length++] = char.ToLowerInvariant(character);
            }
        }

        return new string(key, 0, length);
    }

    /// <summary>The position of the heading that fits best, or -1.</summary>
    public int FindIn(string[] keys)
    {
        foreach (var key in Keys)
        {
            if (Array.IndexOf(keys, key) is >= 0 and var index)
            {
                return index;
            }
        }

        return -1;
    }
}
