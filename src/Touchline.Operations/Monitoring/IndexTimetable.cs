using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Market;
using Touchline.Market.Calendar;

namespace Touchline.Operations.Monitoring;

/// <summary>When each underlying of a processor should have an index value every second.</summary>
internal sealed class IndexTimetable(EngineSetup setup)
{
    private readonly ExchangeHours _hours = setup.Rules.Hours;

    private readonly Dictionary<Symbol, UnderlyingRules> _kept =
        (setup.Options.Underlyings is [] ? setup.Rules.All : setup.Options.Underlyings.Select(setup.Rules.Named))
        .DistinctBy(each => each.Name).ToDictionary(each => new Symbol(each.Name));

    /// <summary>The underlyings that the processor was told to keep. Without such a list, none is expected before its first value.</summary>
    public IEnumerable<Symbol> Required => setup.Options.Underlyings is [] ? [] : _kept.Keys;

    public bool IsDue(Symbol underlying, Timestamp time) => _kept.TryGetValue(underlying, out var rules)
        && (rules.PublishesAtWeekends || time >= _hours.StartOf(_hours.NextToEnd(time).OnOrBefore(DayOfWeek.Monday)));

    public bool IsAnyDue(Timestamp time) => _kept.Keys.Any(underlying => IsDue(underlying, time));
}
