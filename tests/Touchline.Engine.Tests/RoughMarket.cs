using Touchline.Engine.Catalog;
using Touchline.Market;

namespace Touchline.Engine.Tests;

/// <summary>
/// A seeded, jumpy market in all thirteen underlyings, with every delivery month of two years. It allocates only when made.
/// </summary>
internal sealed class RoughMarket
{
    private const int Months = 24;

    private readonly Random _random;
    private readonly UnderlyingRules[] _rules = Rules.Standard.All;
    private readonly long[] _prices;
    private readonly DeliveryMonth _firstMonth;
    private readonly long _meanGapNanos;

    public RoughMarket(int seed, Timestamp start, TimeSpan meanGap)
    {
        (_random, Now, _firstMonth, _meanGapNanos) = (new Random(seed), start, DeliveryMonth.Of(start.UtcDate), meanGap.Ticks * 100);
        _prices = Array.ConvertAll(_rules, rules => rules.Index.Step.Nanos * 1_000_000);
    }

    public Timestamp Now { get; private set; }

    public IEnumerable<Input> Definitions => Enumerable.Range(0, _rules.Length * Months).Select(number =>
    {
        var rules = _rules[number / Months];
        return new Input(
            new InstrumentDefinition(
                number, new Symbol(rules.Months is null ? rules.Name : _firstMonth.Plus(number % Months).SymbolOf(rules.Name))));
    });

    public Input Next()
    {
        Now = Now.AddNanos(_random.NextInt64(2 * _meanGapNanos));
        var at = _random.Next(_rules.Length);
        var step = _rules[at].Index.Step.Nanos;
        var price = new Price(_prices[at] += step * _random.Next(-60, 61));
        var month = DeliveryMonth.Of(Now.UtcDate).Number - _firstMonth.Number + _random.Next(1, 6);
        return new Input(_rules[at].Months is null
            ? Tick.Quote(Now, at * Months, price, price + new Price(step * _random.Next(-5, 110)))
            : Tick.Trade(Now, (at * Months) + month, price));
    }
}
