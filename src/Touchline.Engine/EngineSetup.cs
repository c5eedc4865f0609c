using System.Globalization;
using Touchline.Engine.Catalog;
using Touchline.Engine.Control;
using Touchline.Market;

namespace Touchline.Engine;

/// <summary>All that an engine is made from, in a form that a journal can store and compare.</summary>
/// <param name="text">The rules as written.</param>
/// <param name="asOf">The date whose index methods apply; null for the newest.</param>
/// <param name="options">How the engine runs.</param>
internal sealed class EngineSetup(RulesText text, DateOnly? asOf, EngineOptions options)
{
    private const int Version = 2;
    private const int MostChangesNamed = 5;

    private readonly RulesText _text = text;
    private readonly DateOnly? _asOf = asOf;
    private Rules? _rules;

    public EngineSetup(Rules rules, EngineOptions options)
        : this(rules.Source.Text, rules.Source.AsOf, options) => _rules = rules;

    public static EngineSetup Standard { get; } = new(RulesText.Standard, asOf: null, new EngineOptions());

    public EngineOptions Options => options;

    public RulesText Text => _text;

    /// <summary>
    /// Where an operator loaded these rules from another file than the one that the processor started with, the text of that one; otherwise null.
    /// A restart that brings the same text has nothing new to say, and must not undo the operator's change.
    /// </summary>
    public string? Overrides { get; private init; }

    /// <exception cref="InputException">The user's rules have a mistake.</exception>
    public Rules Rules => _rules ??= _text == RulesText.Standard && _asOf is null ? Rules.Standard : Rules.Read(_text, _asOf);

    /// <exception cref="InvalidDataException">The bytes are of a later version.</exception>
    public static EngineSetup FromBytes(ReadOnlySpan<byte> bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes.ToArray()));
        if (reader.ReadInt32() is var version && version is < 1 or > Version)
        {
            throw new InvalidDataException($"The stored rules are of version {version}; this Touchline reads up to version {Version}.");
        }

        var text = new RulesText(reader.ReadString(), reader.ReadString(), reader.ReadString());
        var asOf = reader.ReadInt32() is var day and >= 0 ? DateOnly.FromDayNumber(day) : (DateOnly?)null;
        var stored = new EngineOptions
        {
            WindowCapacity = reader.ReadInt32(),
            Live = reader.ReadBoolean(),
            Underlyings = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())],
            Months = Enumerable.Range(0, reader.ReadInt32()).ToDictionary(
                _ => reader.ReadString(), _ => DateOnly.FromDayNumber(reader.ReadInt32())),
        };
        if (version == 1)
        {
            return new EngineSetup(text, asOf, stored with { TracksDoubt = false });
        }

        stored = stored with { TracksDoubt = reader.ReadBoolean(), OnDoubt = (DoubtPolicy)reader.ReadInt32(), MaxTickLead = new TimeSpan(reader.ReadInt64()) };
        return new EngineSetup(text, asOf, stored) { Overrides = reader.ReadBoolean() ? reader.ReadString() : null };
    }

    /// <summary>The same rules, read only once, with other options.</summary>
    public EngineSetup With(EngineOptions changed) => new(_text, _asOf, changed) { _rules = _rules, Overrides = Overrides };

    /// <summary>The same, with the rules file that an operator has loaded.</summary>
    /// <param name="changes">The file's text.</param>
    /// <param name="path">The file.</param>
    /// <param name="isStartFile">Whether a restart reads the same file.</param>
    public EngineSetup WithRulesFile(string changes, string path, bool isStartFile) =>
        new(_text with { Changes = changes, Name = path }, _asOf, options) { Overrides = isStartFile ? null : Overrides ?? _text.Changes };

    /// <summary>What a processor that is started with this setup should run, given the one that its journal ends with.</summary>
    public EngineSetup Resuming(EngineSetup stored) => stored.Overrides == _text.Changes
        ? new(_text with { Changes = stored._text.Changes, Name = stored._text.Name }, _asOf, options) { Overrides = stored.Overrides }
        : this;

    /// <summary>The decision that puts this setup in force.</summary>
    public Decision AsDecision(string by, string reason, Timestamp now) => new(DecisionKind.Rules, by, reason, now) { Setup = ToBytes() };

    public TickEngine Build() => new(this);

    /// <summary>All but <see cref="EngineOptions.Indicative"/>, which changes no stored event.</summary>
    public byte[] ToBytes()
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Version);
        writer.Write(_text.BuiltIn);
        writer.Write(_text.Changes);
        writer.Write(_text.Name);
        writer.Write(_asOf?.DayNumber ?? -1);
        writer.Write(options.WindowCapacity);
        writer.Write(options.Live);
        writer.Write(options.Underlyings.Count);
        foreach (var name in options.Underlyings)
        {
            writer.Write(name);
        }

        writer.Write(options.Months.Count);
        foreach (var (name, month) in options.Months)
        {
            writer.Write(name);
            writer.Write(month.DayNumber);
        }

        writer.Write(options.TracksDoubt);
        writer.Write((int)options.OnDoubt);
        writer.Write(options.MaxTickLead.Ticks);
        writer.Write(Overrides is not null);
        if (Overrides is not null)
        {
            writer.Write(Overrides);
        }

        return bytes.ToArray();
    }

    /// <summary>
    /// A phrase for each setting that differs from an earlier setup's. Comments, layout and the file's name do not count.
    /// </summary>
    public IReadOnlyList<string> ChangesSince(EngineSetup earlier)
    {
        var compareRules = (_text.BuiltIn, _text.Changes) != (earlier._text.BuiltIn, earlier._text.Changes);
        var (before, now) = (earlier.Settings(compareRules), Settings(compareRules));
        return
        [
            .. before.Keys.Union(now.Keys)
                .Where(key => before.GetValueOrDefault(key) != now.GetValueOrDefault(key))
                .Select(key => $"{key} was {before.GetValueOrDefault(key, "not set")} and is now {now.GetValueOrDefault(key, "not set")}"),
        ];
    }

    /// <summary><see cref="ChangesSince"/> as one phrase, cut short after the first few; null where nothing has changed.</summary>
    public string? DescribeChangesSince(EngineSetup earlier) => ChangesSince(earlier) switch
    {
        [] => null,
        { Count: <= MostChangesNamed } all => string.Join("; ", all),
        var all => $"{string.Join("; ", all.Take(MostChangesNamed))}; and {all.Count - MostChangesNamed} more",
    };

    private Dictionary<string, string> Settings(bool withRules)
    {
        var settings = new Dictionary<string, string>
        {
            ["--rules-as-of"] = _asOf?.ToString("O", CultureInfo.InvariantCulture) ?? "not set",
            ["--window-capacity"] = options.WindowCapacity.ToString(CultureInfo.InvariantCulture),
            ["--on-doubt"] = Words<DoubtPolicy>.Of(options.OnDoubt),
            ["the flagging of contracts for life"] = options.TracksDoubt ? "on" : "off",
            ["the greatest lead of a tick"] = options.MaxTickLead.ToString(),
            ["the underlyings kept"] = options.Underlyings is []
                ? "all"
                : string.Join(", ", options.Underlyings.Distinct().Order(StringComparer.Ordinal)),
        };
        foreach (var (name, month) in options.Months)
        {
            settings[$"--month {name}"] = DeliveryMonth.Of(month).ToString();
        }

        foreach (var (path, value) in withRules ? _text.Merge().Values.SelectMany(each => each.Flatten(each.Key)) : [])
        {
            settings[path] = value;
        }

        return settings;
    }
}
