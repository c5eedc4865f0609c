using System.Globalization;
using System.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;
using Touchline.Market;

namespace Touchline.Engine.Toml;

/// <summary>
/// Reads TOML into tables whose every value remembers its file and line. Each mistake is an <see cref="InputException"/>.
/// </summary>
internal static class TomlFile
{
    public const int MaxBytes = 4 << 20;

    private const string SyntaxRemedy = "In TOML, text goes in straight \"quotes\", decimals take a point, and a key is set once.";

    public static TomlTable Read(string path) => Parse(ReadText(path), path);

    /// <summary>Whether a text has nothing but comments and empty lines.</summary>
    public static bool IsEmpty(string text) => text.Split('\n', '\r').All(line => line.Trim() is "" or ['#', ..]);

    /// <summary>The text of a file in UTF-8, or in UTF-16 with or without a byte-order mark.</summary>
    public static string ReadText(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(path, Directory.Exists(path) ? "this is a folder" : "there is no such file", "Name a TOML file.");
        }

        using var file = File.OpenRead(path);
        var bytes = GC.AllocateUninitializedArray<byte>(MaxBytes + 1);
        var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (length > MaxBytes)
        {
            throw new InputException(path, $"the file is over {MaxBytes >> 20} MiB", "Check that it is the TOML file that you meant.");
        }

        var unmarked = bytes.AsSpan(0, length) switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        using var reader = new StreamReader(new MemoryStream(bytes, 0, length), unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    /// <param name="text">The TOML.</param>
    /// <param name="name">What errors call it.</param>
    public static TomlTable Parse(string text, string name)
    {
        var document = ParseSyntax(text, name);
        var root = new TomlTable(name);
        Fill(root, document.KeyValues, name);
        foreach (var section in document.Tables)
        {
            var place = PlaceOf(section.Name!, name);
            var keys = KeysOf(section.Name!);
            var parent = Descend(root, keys, place);
            Fill(section is TableArraySyntax ? parent.Append(keys[^1], place) : parent.Child(keys[^1], place), section.Items, name);
        }

        return root;
    }

    private static DocumentSyntax ParseSyntax(string text, string name)
    {
        // A byte of a legacy code page, which decodes to U+FFFD, does no harm in a comment.
        var clean = text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n').Replace('\uFFFD', '?');
        try
        {
            return SyntaxParser.ParseStrict(clean, name);
        }
        catch (TomlException wrong)
        {
            var first = wrong.Diagnostics.FirstOrDefault(each => each.Kind == DiagnosticMessageKind.Error);
            var cause = (first?.Message ?? wrong.Message).ReplaceLineEndings(" ").TrimEnd('.', ' ');
            var place = first is null ? name : $"{name}, line {first.Span.Start.Line + 1}";
            var line = clean.Split('\n').ElementAtOrDefault(first?.Span.Start.Line ?? -1) ?? "";
            if (line.Split('#')[0].FirstOrDefault(IsInvisible) is not '\0' and var hidden)
            {
                var kind = hidden is '\u00A0' or '\u202F' ? "a no-break space" : "an invisible character";
                throw new InputException(place, $"the line has {kind} (U+{(int)hidden:X4}), as text pasted from a web page may", "Type the line again.");
            }

            throw new InputException(place, $"this is not TOML ({cause[..Math.Min(cause.Length, 160)]})", SyntaxRemedy);
        }
    }

    private static bool IsInvisible(char character) =>
        character > '~' && (char.IsWhiteSpace(character) || char.GetUnicodeCategory(character) == UnicodeCategory.Format);

    private static TomlTable Fill(TomlTable table, IEnumerable<KeyValueSyntax> pairs, string name)
    {
        foreach (var pair in pairs)
        {
            var place = PlaceOf(pair.Key!, name);
            var keys = KeysOf(pair.Key!);
            Descend(table, keys, place).Add(ValueOf(keys[^1], pair.Value!, name));
        }

        return table;
    }

    private static TomlTable Descend(TomlTable table, string[] keys, string place) =>
        keys[..^1].Aggregate(table, (parent, key) => parent.Child(key, place));

    private static TomlValue ValueOf(string key, ValueSyntax syntax, string name)
    {
        var place = PlaceOf(syntax, name);

        // Numbers stay as they were written, so that no price passes through a double.
        object content = syntax switch
        {
            StringValueSyntax text => text.Value ?? "",
            BooleanValueSyntax truth => truth.Value,
            IntegerValueSyntax whole => whole.Value.ToString(CultureInfo.InvariantCulture),
            FloatValueSyntax number => number.Token!.Text!.Replace("_", ""),
            DateTimeValueSyntax time => time.Token!.Text!,
            ArraySyntax list => list.Items.Select(item => ValueOf(key, item.Value!, name)).ToList(),
            _ => Fill(new TomlTable(place), ((InlineTableSyntax)syntax).Items.Select(item => item.KeyValue!), name),
        };
        return new TomlValue(key, place, content);
    }

    private static string[] KeysOf(KeySyntax key) => [TextOf(key.Key), .. key.DotKeys.Select(item => TextOf(item.Key))];

    private static string TextOf(BareKeyOrStringValueSyntax? key) =>
        (key as BareKeySyntax)?.Key?.Text ?? (key as StringValueSyntax)?.Value ?? "";

    private static string PlaceOf(SyntaxNode node, string name) => $"{name}, line {node.Span.Start.Line + 1}";
}
