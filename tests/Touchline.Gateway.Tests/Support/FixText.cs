using System.Globalization;
using QuickFix.DataDictionary;
using Touchline.Gateway.Fix;

namespace Touchline.Gateway.Tests.Support;

/// <summary>A FIX message, written with '|' between its fields.</summary>
internal sealed record FixText(string Text)
{
    private static readonly DataDictionary Standard = FixEngine.WithDictionary(path => new DataDictionary(path));

    public string Type => this[35]!;

    public string? this[int tag] => All(tag).FirstOrDefault();

    public static string Now => DateTime.UtcNow.ToString("yyyyMMdd-HH:mm:ss.fff", CultureInfo.InvariantCulture);

    /// <summary>A message on the wire, of the fields from MsgType on.</summary>
    public static string Frame(string fields)
    {
        var start = $"8=FIX.4.4|9={fields.Length + 1}|{fields}|".Replace('|', '\u0001');
        return $"{start}10={start.Sum(each => each) % 256:000}\u0001";
    }

    /// <summary>A message from the wire, which must be valid by the dictionary.</summary>
    public static FixText Checked(string wire)
    {
        var message = new QuickFix.Message(wire, Standard, Standard, validate: true);
        var text = new FixText(wire.Replace('\u0001', '|'));
        DataDictionary.Validate(message, Standard, Standard, "FIX.4.4", text.Type);
        return text;
    }

    public IEnumerable<string> All(int tag) => Text.Split($"|{tag}=").Skip(1).Select(rest => rest[..rest.IndexOf('|')]);

    public decimal Number(int tag) =>
        decimal.Parse(this[tag] ?? throw new KeyNotFoundException($"No {tag} in {Text}"), CultureInfo.InvariantCulture);

    /// <summary>Fails the test unless it has all these fields.</summary>
    public FixText Has(string fields)
    {
        Assert.True(fields.Split('|').All(field => Text.Contains($"|{field}|", StringComparison.Ordinal)), $"Expected {fields} in {Text}");
        return this;
    }

    /// <summary>Fails the test unless its Text (58) holds this.</summary>
    public FixText Says(string words)
    {
        Assert.True(this[58]?.Contains(words, StringComparison.Ordinal), $"Expected '{words}' in {Text}");
        return this;
    }
}
