using Touchline.Engine.Catalog;
using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Engine.Routing;

/// <summary>One underlying of a roster.</summary>
/// <param name="Rules">The rules that it runs under: those in force, or for a retired one the last that had it.</param>
/// <param name="Position">Its position in those rules.</param>
/// <param name="Pinned">A delivery month to use whatever the date; the default for none.</param>
internal readonly record struct RosterEntry(Rules Rules, int Position, DeliveryMonth Pinned)
{
    public Symbol Key => Symbols.KeyOf(Rules.All[Position].Name);
}

/// <summary>The underlyings that an engine keeps, and which of them a symbol belongs to.</summary>
internal sealed class Roster
{
    /// <summary>The rules in force, then earlier ones; each with the position in the roster of each of its underlyings, or -1.</summary>
    private readonly (Rules Rules, int[] Positions)[] _scopes;

    /// <param name="rules">The rules in force.</param>
    /// <param name="options">Which of their underlyings to keep, and how.</param>
    /// <param name="shared">What the underlyings share.</param>
    /// <param name="earlier">The underlyings that the engine had before. Those that are not kept any more stay, as retired.</param>
    /// <exception cref="ArgumentException">The options name an underlying that the rules do not have, or a month of one that has none.</exception>
    public Roster(Rules rules, EngineOptions options, SharedParts shared, IEnumerable<RosterEntry> earlier)
    {
        var kept = Kept(rules, options);
        Retired = [.. earlier.ExceptBy(kept.Select(entry => entry.Key), entry => entry.Key)];
        Entries = [.. kept, .. Retired];
        Underlyings =
        [
            .. Entries.Select((entry, at) =>
                new Underlying(entry.Rules.All[entry.Position], entry.Rules.Hours, options, entry.Pinned, shared, isRetired: at >= kept.Length)),
        ];

        var positions = Entries.Index().ToDictionary(each => (each.Item.Rules, each.Item.Position), each => each.Index);
        _scopes =
        [
            .. Retired.Select(entry => entry.Rules).Prepend(rules).Distinct()
                .Select(scope => (scope, scope.All.Select((_, at) => positions.GetValueOrDefault((scope, at), -1)).ToArray())),
        ];
    }

    public Underlying[] Underlyings { get; }

    /// <summary>One for each of <see cref="Underlyings"/>.</summary>
    public RosterEntry[] Entries { get; }

    public RosterEntry[] Retired { get; }

    public Route RouteOf(ReadOnlySpan<byte> symbol)
    {
        var route = default(Route);
        foreach (var (rules, positions) in _scopes)
        {
            var (kind, (underlying, code)) = (InstrumentKind.Outright, Find(rules, symbol));
            if (underlying < 0 && symbol.IndexOfAny("-: "u8) is > 0 and var end)
            {
                (kind, underlying) = (InstrumentKind.Derived, Find(rules, symbol[..end]).Underlying);
            }

            if (underlying >= 0 && positions[underlying] >= 0)
            {
                return new Route { Kind = kind, Underlying = positions[underlying], Code = code };
            }

            route.Kind = underlying >= 0 ? InstrumentKind.Ignored : route.Kind;
        }

        return route;
    }

    private static RosterEntry[] Kept(Rules rules, EngineOptions options)
    {
        var named = options.Underlyings.Select(Named).ToHashSet();
        var pinned = options.Months.ToDictionary(pair => Future(pair.Key), pair => DeliveryMonth.Of(pair.Value));
        return
        [
            .. Enumerable.Range(0, rules.All.Length).Where(at => named.Count == 0 || named.Contains(at))
                .Select(at => new RosterEntry(rules, at, pinned.GetValueOrDefault(at))),
        ];

        int Named(string name) => rules.IndexOf(Symbols.KeyOf(name)) is >= 0 and var at
            ? at
            : throw new ArgumentException($"'{name}' is not an underlying. {Symbols.Remedy(name, rules.Underlyings)}", nameof(options));

        int Future(string name) => Named(name) is var at && rules.All[at].Months is not null
            ? at
            : throw new ArgumentException($"{name} has no delivery months.", nameof(options));
    }

    private static (int Underlying, MonthCode Code) Find(Rules rules, ReadOnlySpan<byte> symbol)
    {
        var key = Symbols.KeyOf(symbol);
        return rules.IndexOf(key) is >= 0 and var whole ? (whole, default)
            : Symbols.TrySplit(key.Utf8, out var root, out var code) && rules.IndexOf(root) is >= 0 and var future && rules.All[future].Months is not null
            ? (future, code)
            : (-1, default);
    }
}
