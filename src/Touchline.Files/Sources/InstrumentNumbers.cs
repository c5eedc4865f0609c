using Touchline.Market;

namespace Touchline.Files.Sources;

/// <summary>Gives each symbol the small number that its ticks carry.</summary>
internal sealed class InstrumentNumbers
{
    private readonly Dictionary<Symbol, int> _numbers = [];

    /// <summary>The symbol's number, and whether it is new. There is none once every number is taken.</summary>
    public (int Number, bool IsNew)? Assign(Symbol symbol)
    {
        if (_numbers.TryGetValue(symbol, out var number))
        {
            return (number, false);
        }

        return _numbers.Count < InstrumentDefinition.MaxInstruments ? (_numbers[symbol] = _numbers.Count, true) : null;
    }

    public static InputException TooMany(string place) =>
        new(place, $"there are more instruments than the limit of {InstrumentDefinition.MaxInstruments:N0}", "Split the input by product.");
}
