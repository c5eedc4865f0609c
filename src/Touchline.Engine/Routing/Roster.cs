using Touchline.Engine.Catalog;
using Touchline.Engine.Contracts;
using Touchline.Engine.Indexing;

namespace Touchline.Engine.Routing;

/// <summary>The underlyings that an engine keeps, and which of them a symbol belongs to.</summary>
internal sealed class Roster
{
    private readonly Rules _rules;

    /// <summary>For each underlying of the rules, its position in <see cref="Underlyings"/>, or -1.</summary>
    private readonly int[] _positions;

    /// <exception cref="ArgumentException">The options name an underlying that the rules do not have, or a month of one that has none.</exception>
    public Roster(Rules rules, EngineOptions options, EventSequence events)
    {
        (_rules, _positions) = (rules, new int[rules.All.Length]);
        var kept = options.Underlyings.Select(name => Named(name).Name).ToHashSet();
        var pinned = options.Months.ToDictionary(pair => Future(pair.Key).Name, pair => DeliveryMonth.Of(pair.Value));
        var underlyings = new List<Underlying>();
        foreach (var (at, each) in rules.All.Index())
        {
            _positions[at] = kept.Count == 0 || kept.Contains(each.Name) ? underlyings.Count : -1;
            if (_positions[at] >= 0)
            {
                underlyings.Add(new Underlying(each, rules.Hours, options, pinned.GetValueOrDefault(each.Name), events));
            }
        }

        Underlyings = [.. underlyings];

        UnderlyingRules Named(string name) => rules.IndexOf(Symbols.KeyOf(name)) is >= 0 and var at
            ? rules.All[at]
            : throw new ArgumentException($"'{name}' is not an underlying. {Symbols.Remedy(name, rules.Underlyings)}", nameof(options));

        UnderlyingRules Future(string name) =>
            Named(name) is { Months: not null } future ? future : throw new ArgumentException($"{name} has no delivery months.", nameof(options));
    }

    public Underlying[] Underlyings { get; }

    public Route RouteOf(ReadOnlySpan<byte> symbol)
    {
        var (kind, (underlying, code)) = (InstrumentKind.Outright, Find(symbol));
        if (underlying < 0 && symbol.IndexOfAny("-: "u8) is > 0 and var end)
        {
            (kind, underlying) = (InstrumentKind.Derived, Find(symbol[..end]).Underlying);
        }

        return underlying < 0 ? default
            : _positions[underlying] < 0 ? new Route { Kind = InstrumentKind.Ignored }
            : new Route { Kind = kind, Underlying = _positions[underlying], Code = code };
    }

    private (int Underlying, MonthCode Code) Find(ReadOnlySpan<byte> symbol)
    {
        var key = Symbols.KeyOf(symbol);
        return _rules.IndexOf(key) is >= 0 and var whole ? (whole, default)
            : Symbols.TrySplit(key.Utf8, out var root, out var code) && _rules.IndexOf(root) is >= 0 and var future
                && _rules.All[future].Months is not null
            ? (future, code)
            : (-1, default);
    }
}
