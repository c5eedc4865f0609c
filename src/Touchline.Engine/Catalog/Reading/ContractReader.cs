using System.Text;
using Touchline.Engine.Toml;
using Touchline.Market;

namespace Touchline.Engine.Catalog.Reading;

/// <summary>
/// Reads the terms of an underlying's contracts. A series or a one-off decides first, then its class, then the underlying.
/// </summary>
internal sealed class ContractReader
{
    public static readonly string[] TermKeys = ["tick", "multiplier", "limit", "maker-limit-per-strike"];

    /// <summary>With <see cref="LargestMultiplier"/>, keeps every level and payout far inside 64 bits.</summary>
    private const decimal LongestDistance = 10_000_000;
    private const int LargestMultiplier = 10_000_000;

    private static readonly Price BinaryTick = new(Price.Scale / 4);

    private readonly TomlTable _underlying;
    private readonly RulesContext _context;
    private readonly decimal _unit;

    public ContractReader(TomlTable underlying, RulesContext context)
    {
        (_underlying, _context) = (underlying, context);
        _unit = underlying["unit"] is not { } unit ? 1 : unit.Price().Nanos > 0 ? unit.Price().ToDecimal() : throw unit.IsNot("above zero");
        Tick = Positive(underlying.Require("tick", "0.01"));
        foreach (var kind in Words<ContractKind>.All)
        {
            underlying[kind]?.Table().Allow(TermKeys);
        }
    }

    /// <summary>The underlying's own tick, which is also the default grid.</summary>
    public Price Tick { get; }

    /// <summary>A figure in the underlying's unit, as a price.</summary>
    public Price Offset(TomlValue value) =>
        value.Price().ToDecimal() * _unit is var scaled && Math.Abs(scaled) <= LongestDistance && decimal.IsInteger(scaled * Price.Scale)
            ? Price.FromDecimal(scaled)
            : throw value.IsNot("a distance of at most nine decimals, up to ten million");

    public Price Distance(TomlValue value) => Offset(value) is { Nanos: >= 0 } distance ? distance : throw value.IsNot("zero or more");

    public Price Positive(TomlValue value) => Offset(value) is { Nanos: > 0 } distance ? distance : throw value.IsNot("above zero");

    public bool Relists(TomlTable own) => (own["relist"] ?? _underlying["relist"])?.Boolean() ?? _context.Relist;

    public Contract Terms(ContractKind kind, TomlTable own)
    {
        var terms = _underlying[Words<ContractKind>.Of(kind)]?.Table().With(own) ?? own;
        var isBinary = kind == ContractKind.Binary;
        if (isBinary && terms["multiplier"] is { } multiplier)
        {
            throw multiplier.Wrong("a binary always pays $100", "Remove the line.");
        }

        return new Contract
        {
            Kind = kind,
            TickSize = terms["tick"] is not { } tick ? (isBinary ? BinaryTick : Tick) : isBinary ? Dollars(tick) : Positive(tick),
            Multiplier = isBinary
                ? 1
                : (int)(terms["multiplier"] ?? _underlying.Require("multiplier", "100")).Integer(1, LargestMultiplier),
            PositionLimit = (int)(terms["limit"]?.Integer(0, int.MaxValue) ?? 0),
            MakerLimitIsPerStrike = terms["maker-limit-per-strike"]?.Boolean() ?? false,
            Decimals = (byte)Tick.Decimals,
        };
    }

    public OneOff OneOff(TomlTable contract)
    {
        contract.Allow(["underlying", "kind", "opens", "expires", "floor", "ceiling", "strike", "relist-step", .. TermKeys]);
        var kind = contract.Require("kind", "\"touch-bracket\"").Choice<ContractKind>();
        var (floor, ceiling) = Levels(contract, kind);
        var expires = Time(contract.Require("expires", "2020-09-25T15:00:00"));
        var opens = contract["opens"] is { } written ? Time(written) : (Timestamp?)null;
        if (opens >= expires)
        {
            throw contract["opens"]!.Wrong("this is not before the contract expires", "Open it earlier, or leave the line out.");
        }

        var step = contract["relist-step"] is not { } value ? default
            : kind == ContractKind.TouchBracket ? Positive(value)
            : throw value.Wrong("only a touch bracket is relisted", "Remove the line.");
        return new OneOff(
            opens, Terms(kind, contract) with { Floor = floor, Ceiling = ceiling, Expires = expires }, Relists(contract) ? step : default);
    }

    private static Price Dollars(TomlValue tick) =>
        tick.Price() is { Nanos: > 0 and <= 100 * Price.Scale } price ? price : throw tick.IsNot("above 0 and up to 100");

    private static (Price Floor, Price Ceiling) Levels(TomlTable contract, ContractKind kind)
    {
        if ((kind == ContractKind.Binary ? contract["floor"] ?? contract["ceiling"] : contract["strike"]) is { } misplaced)
        {
            throw misplaced.Wrong(
                $"a {Words<ContractKind>.Of(kind)} has none", "A binary has a strike; the others have a floor and a ceiling.");
        }

        if (kind == ContractKind.Binary)
        {
            var strike = contract.Require("strike", "1.3900").Price();
            return (strike, strike);
        }

        var (floor, ceiling) = (contract.Require("floor", "1.3800"), contract.Require("ceiling", "1.3900"));
        return floor.Price() < ceiling.Price()
            ? (floor.Price(), ceiling.Price())
            : throw ceiling.IsNot($"above the floor, {floor.Price()}", "Swap them.");
    }

    private Timestamp Time(TomlValue value) =>
        IsoTime.TryParse(Encoding.UTF8.GetBytes(value.Text()), out var time, out var hasOffset)
        && value.Text().Length > "2020-09-25".Length && time.UnixNanos % Timestamp.NanosPerSecond == 0
            ? hasOffset ? time : _context.Hours.Zone.ToUtc(time)
            : throw value.IsNot(
                "a date and a time in whole seconds", $"Write 2020-09-25T15:00:00 for {_context.Hours.Zone.Name}, or add Z for UTC.");
}
