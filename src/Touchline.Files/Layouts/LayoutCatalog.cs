using System.Text;
using NodaTime;
using Touchline.Engine.Toml;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Layouts;

/// <summary>What a row is, by its type column.</summary>
internal enum RowType
{
    Trade,
    Quote,
    Bid,
    Ask,
    Bust,
    Correction,
}

/// <summary>What an unused column may change about a row.</summary>
internal enum Concern
{
    Instrument,
    Side,
    Book,
    Exclusion,
    Date,
}

/// <summary>The headings, vendors' layouts and symbol spellings of <c>layouts.toml</c>, with a user's additions.</summary>
internal sealed class LayoutCatalog
{
    private const string FileName = "layouts.toml";

    private static readonly Lazy<TomlTable> BuiltIn = new(() =>
    {
        using var text = new StreamReader(typeof(LayoutCatalog).Assembly.GetManifestResourceStream(FileName)!);
        return TomlFile.Parse(text.ReadToEnd(), FileName);
    });

    private static readonly Lazy<LayoutCatalog> Unchanged = new(() => new LayoutCatalog(new TomlTable(FileName)));

    private readonly TableColumn[] _columns;
    private readonly Dictionary<string, Concern> _concerns = [];

    private LayoutCatalog(TomlTable added)
    {
        added.Allow("version", "headings", "types", "watch", "layout", "spelling", "dukascopy")["version"]?.Integer(1, 1);
        TomlTable Section(TomlTable file, string name) => file[name]?.Table() ?? new TomlTable(file.Place);
        TomlTable Merged(string name) => Section(BuiltIn.Value, name).With(Section(added, name));
        IEnumerable<TomlValue> UsersFirst(string name) => Merged(name).Enabled().OrderBy(entry => Section(added, name)[entry.Key] is null);
        string[] Listed<TEnum>(string name, TEnum key)
            where TEnum : struct, Enum =>
        [
            .. new[] { BuiltIn.Value, added }.SelectMany(file =>
                Section(file, name).Allow([.. Words<TEnum>.All])[Words<TEnum>.Of(key)]?.List() ?? []).Select(word => word.Text()),
        ];

        _columns = [.. Enum.GetValues<Role>().Select(role => new TableColumn(Words<Role>.Of(role), Listed("headings", role)) { Required = role == Role.Time })];
        Types = [.. Enum.GetValues<RowType>().SelectMany(type => Listed("types", type).Prepend(Words<RowType>.Of(type)).Select(word => (word, type)))];
        foreach (var concern in Enum.GetValues<Concern>())
        {
            Array.ForEach(Listed("watch", concern), heading => _concerns[TableColumn.Key(heading)] = concern);
        }

        var layouts = Merged("layout");
        Vendors = [.. UsersFirst("layout").Select(entry => new VendorLayout(entry, layouts, _columns))];
        Spellings = [.. UsersFirst("spelling").Select(entry => new SymbolSpelling(entry.Table()))];
        DukascopyDecimals = Merged("dukascopy").Values.ToDictionary(entry => entry.Key, entry => (int)entry.Integer(0, 9));
    }

    public static LayoutCatalog Standard => Unchanged.Value;

    /// <summary>Each <see cref="Role"/>'s headings.</summary>
    public IReadOnlyList<TableColumn> Columns => _columns;

    public (string Word, RowType Type)[] Types { get; }

    public IReadOnlyList<VendorLayout> Vendors { get; }

    public IReadOnlyList<SymbolSpelling> Spellings { get; }

    public IReadOnlyDictionary<string, int> DukascopyDecimals { get; }

    public TableColumn this[Role role] => _columns[(int)role];

    /// <summary>Loads the time zones and the built-in layouts on another thread, while the caller parses the rules. Each takes milliseconds.</summary>
    public static void Preload() =>
        new Thread(() => _ = (DateTimeZoneProviders.Tzdb, Standard)) { Name = "preload", IsBackground = true }.Start();

    /// <summary>The built-in layouts with a user's file added. Every mistake in it is found now, and not when a layout is first used.</summary>
    public static LayoutCatalog Parse(string text, string name)
    {
        var catalog = new LayoutCatalog(TomlFile.Parse(text, name));
        catalog.Vendors.ToList().ForEach(vendor => vendor.Check());
        catalog.Spellings.ToList().ForEach(spelling => spelling.Apply(""));
        return catalog;
    }

    /// <summary>What a column with this key may change, if it is not used.</summary>
    public Concern? ConcernOf(string key) =>
        _concerns.TryGetValue(key, out var concern) ? concern
        : this[Role.Symbol].Keys.Contains(key) || this[Role.Expiry].Keys.Contains(key) ? Concern.Instrument
        : this[Role.Exclude].Keys.Contains(key) ? Concern.Exclusion
        : null;

    /// <summary>The type that a cell names, whatever its letter case.</summary>
    public RowType? TypeOf(ReadOnlySpan<byte> cell)
    {
        foreach (var (word, type) in Types)
        {
            if (Ascii.EqualsIgnoreCase(cell, word))
            {
                return type;
            }
        }

        return null;
    }
}
