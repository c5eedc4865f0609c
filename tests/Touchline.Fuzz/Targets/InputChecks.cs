using Touchline.Market;

namespace Touchline.Fuzz.Targets;

/// <summary>Holds decoded inputs to what the engine relies on.</summary>
internal readonly struct InputChecks() : IInputSink
{
    private readonly HashSet<int> _defined = [];

    public static void Require(bool holds, string promise)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"Broken: {promise}.");
        }
    }

    public void Accept(in Input input)
    {
        if (input.Kind == InputKind.Definition)
        {
            Require(input.Definition.Instrument is >= 0 and < InstrumentDefinition.MaxInstruments, "an instrument's number is in range");
            _defined.Add(input.Definition.Instrument);
            return;
        }

        Require(input.Time.IsInRange, "a time is in range");
        if (input is { Kind: InputKind.Tick, Tick: var tick })
        {
            Require(_defined.Contains(tick.Instrument), "an instrument is defined before its ticks");
            Require(IsInRange(tick.Price) && IsInRange(tick.Ask), "a price is in range");
            Require(tick.Kind != TickKind.Trade || !tick.Price.IsNone, "a trade has a price");
        }
    }

    private static bool IsInRange(Price price) => price.IsNone || Math.Abs(price.Nanos) <= Price.MaxValue.Nanos;
}
