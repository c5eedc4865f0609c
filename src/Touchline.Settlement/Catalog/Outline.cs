using System.Collections.Immutable;
using System.Globalization;
using Touchline.Market;

namespace Touchline.Settlement.Catalog;

/// <summary>A contract of the catalog's outline, with the terms that hold for it. The outline's own heading describes its form.</summary>
internal sealed record OutlineEntry(string Chapter, string? Symbol, ImmutableDictionary<string, string> Terms)
{
    public string this[string term] => Terms[term];

    public string? Find(string term) => Terms.GetValueOrDefault(term);

    public Price? FindPrice(string term) => Find(term) is { } text ? Price.Parse(text) : null;

    public int? FindNumber(string term) => int.TryParse(Find(term), CultureInfo.InvariantCulture, out var number) ? number : null;

    public bool Says(string term) => Find(term) == "yes";

    public TimeOnly Time(string term) => TimeOnly.Parse(this[term], CultureInfo.InvariantCulture);

    public TEnum Choice<TEnum>(string term)
        where TEnum : struct, Enum => Words<TEnum>.Find(this[term])!.Value;
}

internal static class Outline
{
    public static IEnumerable<OutlineEntry> Read(TextReader text)
    {
        var above = new Stack<(int Indent, ImmutableDictionary<string, string> Terms)>([(-1, ImmutableDictionary<string, string>.Empty)]);
        while (text.ReadLine() is { } line)
        {
            if (line.TrimStart() is "" or ['#', ..])
            {
                continue;
            }

            var indent = line.Length - line.TrimStart().Length;
            while (above.Peek().Indent >= indent)
            {
                above.Pop();
            }

            var items = line.Split(';', StringSplitOptions.TrimEntries).ToLookup(item => char.IsAsciiDigit(item[0]));
            var terms =
                above.Peek().Terms.SetItems(items[false].Select(item => item.Split(' ', 2)).ToDictionary(term => term[0], term => term[1]));
            above.Push((indent, terms));
            foreach (var words in items[true].Select(item => item.Split(' ')))
            {
                yield return new(
                    words[0], words[1] == "-" ? null : words[1], words is [_, _, var size] ? terms.SetItem("size", size) : terms);
            }
        }
    }
}
