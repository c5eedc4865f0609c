using System.Text.RegularExpressions;
using NodaTime;
using Touchline.Engine.Toml;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Layouts;

/// <summary>What an empty bid or ask means.</summary>
internal enum EmptySide
{
    Absent,
    Unchanged,
}

/// <summary>One <c>[layout.NAME]</c>: how to recognise a vendor's table, and what its rows mean.</summary>
internal sealed class VendorLayout
{
    private const int DeepestLike = 8;

    private static readonly string[] Keys =
    [
        "name", "like", "header", "path", "row", "headings", "columns", "ignore", "keep", "leave-out", "zone", "zone-by-path", "time-format",
        "local-epoch", "empty-side", "billionths", "round-prices", "refusal", "advice",
    ];

    private readonly TomlTable _table;
    private readonly string[] _header;
    private readonly (string Role, string Heading)[] _columns;
    private readonly Pattern? _path, _row;
    private readonly (Pattern Path, TomlValue Zone)[] _zones;

    public VendorLayout(TomlValue entry, TomlTable all, IReadOnlyList<TableColumn> roles)
    {
        _table = Inherit(entry.Table(), all, DeepestLike).Allow(Keys);
        (Name, _header, Headings) = (_table["name"]?.Text() ?? entry.Key, Texts(_table["header"]), Texts(_table["headings"]));
        (_path, _row) = (PatternOf(_table["path"]), PatternOf(_table["row"]));
        if (_header is [] && (_row is null || Headings is []))
        {
            throw entry.Wrong("nothing says which files have this layout", "Give header, or else row and headings.");
        }

        string[] names = [.. roles.Select(role => role.Name)];
        _columns =
        [
            .. Texts(_table["ignore"]).Select(heading => ("", heading)),

            // A later name displaces an earlier one, so the best heading goes last.
            .. Entries("columns", names).SelectMany(column => Texts(column).Reverse().Select(heading => (column.Key, heading))),
        ];
        _zones = [.. Entries("zone-by-path").Select(zone => (PatternOf(new TomlValue("zone-by-path", zone.Place, zone.Key))!, zone))];
        Filters = [.. Entries("keep").Select(keep => (keep.Key, Texts(keep), true)), .. Entries("leave-out").Select(drop => (drop.Key, Texts(drop), false))];
        (EmptySide, HasBillionths) = (_table["empty-side"]?.Choice<EmptySide>(), _table["billionths"]?.Boolean() ?? false);
    }

    public string Name { get; }

    /// <summary>The headings of a file that has no header.</summary>
    public string[] Headings { get; }

    /// <summary>For some columns, the only values whose rows are kept, or else the values whose rows are left out.</summary>
    public (string Heading, string[] Values, bool Keeps)[] Filters { get; }

    public EmptySide? EmptySide { get; }

    /// <summary>Whether a price without a point is in billionths, and the largest 64-bit number is no price.</summary>
    public bool HasBillionths { get; }

    /// <summary>Compiles and looks up all that is otherwise left until it is needed.</summary>
    public void Check()
    {
        _ = (_row?.Match(""), _path?.Match(""), Apply(new TableOptions(), ""), Refusal(""));
        Array.ForEach(_zones, each => each.Zone.Parse(LocalClock.FindZone));
    }

    /// <summary>Whether a header has all of this layout's headings. Angle brackets must match, since they alone mark some exports.</summary>
    public bool HasHeader(TableLayout table) => _header is not [] && _header.All(heading =>
        heading is ['<', ..] ? table.Written.Contains(heading, StringComparer.OrdinalIgnoreCase) : table.IndexOf(heading) >= 0);

    public bool HasHeader(string[] keys) => _header is not [] && _header.All(heading => keys.Contains(TableColumn.Key(heading)));

    /// <summary>Whether a first row, with its cells joined by commas, is of this layout.</summary>
    public bool HasRow(string row) => _row?.Match(row).Success ?? false;

    /// <summary>What the path says, in named groups; null where the layout needs another path.</summary>
    public GroupCollection? ReadPath(string path) => _path is null ? Match.Empty.Groups : _path.Match(path) is { Success: true } match ? match.Groups : null;

    /// <summary>Why such a file holds no ticks, if it does not.</summary>
    public InputException? Refusal(string place) => _table["refusal"] is { } cause ? new(place, cause.Text(), _table["advice"]?.Text()) : null;

    /// <summary>Names and skips those of the layout's columns that the table has.</summary>
    public TableLayout Apply(TableLayout table) =>
        _columns.Aggregate(table, (named, column) => table.IndexOf(column.Heading) is >= 0 and var index ? named.Name(index, column.Role) : named);

    /// <summary>Adds the vendor's habits to the user's options.</summary>
    public TableOptions Apply(TableOptions options, string path) => options with
    {
        VendorZone = ZoneOf(path) is { } zone ? (zone, Name) : null,
        TimeFormat = options.TimeFormat != TimeFormat.Auto ? options.TimeFormat : _table["time-format"]?.Parse(TimeFormats.Parse) ?? TimeFormat.Auto,
        HasLocalEpoch = _table["local-epoch"]?.Boolean() ?? false,
        RoundsPrices = _table["round-prices"]?.Boolean() ?? false,
    };

    private static TomlTable Inherit(TomlTable table, TomlTable all, int depth) => table["like"] is not { } like ? table
        : depth == 0 ? throw like.Wrong($"layouts are like each other more than {DeepestLike} deep, or in a circle")
        : all[like.Text()] is { IsTable: true } model ? Inherit(model.Table(), all, depth - 1).With(table)
        : throw like.IsNot("a layout", Suggestions.DidYouMean(like.Text(), all.Values.Select(each => each.Key)));

    private static string[] Texts(TomlValue? list) => [.. list?.List().Select(item => item.Text()) ?? []];

    private static Pattern? PatternOf(TomlValue? source) => source is null ? null : new Pattern(source, ignoresCase: true);

    private IEnumerable<TomlValue> Entries(string key, string[]? allowed = null) =>
        _table[key]?.Table() is { } entries ? (allowed is null ? entries : entries.Allow(allowed)).Values : [];

    private DateTimeZone? ZoneOf(string path) =>
        (Array.Find(_zones, each => each.Path.Match(path).Success).Zone ?? _table["zone"])?.Parse(LocalClock.FindZone);
}
