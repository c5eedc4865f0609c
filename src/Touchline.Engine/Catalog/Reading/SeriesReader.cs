using Touchline.Engine.Toml;
using Touchline.Market;

namespace Touchline.Engine.Catalog.Reading;

/// <summary>Reads an underlying's series: when each opens and closes, and the shapes that it lists around X.</summary>
internal sealed class SeriesReader(TomlTable underlying, ContractReader contracts, ExchangeHours hours, TradingCalendar calendar, TomlValue[] siblings)
{
    private const int MostRungs = 5_000;

    private static readonly string[] ShapeKeys = ["brackets", "one", "three", "ranges", "ladder"];

    private static readonly string[] Keys =
    [
        "kind", "every", "opens", "closes", "minutes-open", "grid", "grid-offset", "rungs", "relist",
        .. ShapeKeys, .. ContractReader.TermKeys,
    ];

    public Series Read(TomlValue entry)
    {
        var series = entry.Table().Allow(Keys);
        var shapes = series.Values.Where(value => ShapeKeys.Contains(value.Key) && !value.IsFalse).ToArray();
        var offsets = shapes.SelectMany(shape => Shape(shape, series)).ToArray();
        if (offsets is [])
        {
            var others = siblings.Where(other => other != entry).Select(other => other.Key);
            throw entry.Wrong(
                "this series lists nothing",
                Suggestions.DidYouMean(entry.Key, others) ?? $"Give it one of: {string.Join(", ", ShapeKeys)}.");
        }

        var kind = Kind(series, shapes);
        var every = series["every"]?.Choice<Period>() ?? Period.Day;
        var relists = contracts.Relists(series) && kind == ContractKind.TouchBracket;
        return new Series
        {
            Name = entry.Key,
            Every = every,
            Sessions = Sessions(series, every),
            Calendar = calendar,
            FollowsClose = series["closes"] is null,
            Terms = contracts.Terms(kind, series),
            Contracts = offsets,
            Grid = series["grid"] is { } grid ? contracts.Positive(grid) : contracts.Tick,
            GridOffset = series["grid-offset"] is { } offset ? contracts.Offset(offset) : default,
            RelistStep = relists && series["brackets"] is { IsFalse: false } step ? contracts.Positive(step) : default,
        };
    }

    private static ContractKind Kind(TomlTable series, TomlValue[] shapes)
    {
        var kind = series["kind"]?.Choice<ContractKind>() ?? Implied(shapes[0]);
        var misfit = series["kind"] is null
            ? shapes.LastOrDefault(shape => Implied(shape) != kind)
            : shapes.LastOrDefault(shape => (Implied(shape) == ContractKind.Binary) != (kind == ContractKind.Binary));
        return misfit is null
            ? kind
            : throw misfit.Wrong($"this does not fit a {Words<ContractKind>.Of(kind)} series", "Give it a series of its own.");

        static ContractKind Implied(TomlValue shape) =>
            shape.Key switch { "brackets" => ContractKind.TouchBracket, "ladder" => ContractKind.Binary, _ => ContractKind.CallSpread };
    }

    private IEnumerable<Offsets> Shape(TomlValue shape, TomlTable series)
    {
        if (shape.Key == "ranges")
        {
            return shape.List().Select(Range);
        }

        var size = contracts.Positive(shape);
        return shape.Key switch
        {
            "one" => [new(-size, size)],
            "three" when size.Nanos % 2 != 0 => throw shape.IsNot("a width whose half has at most nine decimals"),
            "three" => [new(-size, default), new(new Price(-size.Nanos / 2), new Price(size.Nanos / 2)), new(default, size)],
            "brackets" => [new(-size, size * 4), new(size * -2, size * 3), new(size * -3, size * 2), new(size * -4, size)],
            _ => Ladder(size, series.Require("rungs", "3")),
        };
    }

    private static IEnumerable<Offsets> Ladder(Price step, TomlValue eachSide)
    {
        var rungs = (int)eachSide.Integer(0, Math.Min(MostRungs, Price.MaxValue.Nanos / step.Nanos));
        return Enumerable.Range(-rungs, (2 * rungs) + 1).Select(rung => new Offsets(step * rung, step * rung));
    }

    private Offsets Range(TomlValue range) =>
        range.List() is [var floor, var ceiling] && contracts.Offset(floor) < contracts.Offset(ceiling)
        ? new Offsets(contracts.Offset(floor), contracts.Offset(ceiling))
        : throw range.Wrong("each range is a floor and a higher ceiling, as distances from X", "Write ranges = [[-2, 0], [0, 2]].");

    private Session[] Sessions(TomlTable series, Period every)
    {
        var closes = Closes(series["closes"] ?? underlying.Require("close", "\"15:00\""));
        var opens = Opens(series, closes, every);
        var sessions = closes.Select((close, at) => new Session(opens[at], close)).ToArray();
        return sessions.All(session => session.Opens >= hours.DayStarts && (every == Period.Week || session.Opens < session.Closes))
            ? sessions
            : throw series.Wrong("this series does not open and then close within one trade day", "Check opens, closes and minutes-open.");
    }

    private int[] Opens(TomlTable series, int[] closes, Period every)
    {
        if (series["minutes-open"] is { IsFalse: false } minutes)
        {
            return series["opens"] is null or { IsFalse: true } && every == Period.Day
                ? Array.ConvertAll(closes, close => close - (60 * (int)minutes.Integer(1, 24 * 60)))
                : throw minutes.Wrong("this is for a daily series without 'opens'", "Set one of the two to false.");
        }

        var opens = series["opens"] is { IsFalse: false } written ? Times(written) : [hours.DayStarts];
        return opens.Length == 1 ? Array.ConvertAll(closes, _ => opens[0])
            : opens.Length == closes.Length ? opens
            : throw series["opens"]!.Wrong(
                $"there are {opens.Length} opens for {closes.Length} closes", "Give one for all, or one for each.");
    }

    private int[] Closes(TomlValue closes)
    {
        if (!closes.IsTable)
        {
            return Times(closes);
        }

        var run = closes.Table().Allow("first", "last", "minutes-apart");
        var first = HoursReader.TradeTime(run.Require("first", "\"10:00\""), hours);
        var last = HoursReader.TradeTime(run.Require("last", "\"15:00\""), hours);
        var apart = 60 * (int)(run["minutes-apart"]?.Integer(1, 24 * 60) ?? 60);
        return last >= first && (last - first) % apart == 0
            ? [.. Enumerable.Range(0, ((last - first) / apart) + 1).Select(count => first + (count * apart))]
            : throw closes.Wrong(
                $"steps of {apart / 60} minutes do not lead from the first to the last in one trade day", "Change one of the three.");
    }

    private int[] Times(TomlValue times) => times.List() is { Count: > 0 } list
        ? [.. list.Select(time => HoursReader.TradeTime(time, hours))]
        : throw times.Wrong("the list is empty", "Give a time such as \"14:30\".");
}
