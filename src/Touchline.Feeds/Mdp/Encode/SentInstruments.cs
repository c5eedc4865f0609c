using System.Buffers.Text;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>The instruments of a channel being sent, each under a security id of its own.</summary>
internal sealed class SentInstruments
{
    /// <summary>Far above the ids that CME gives.</summary>
    private const int FirstInventedId = 2_000_000_000;

    private readonly Dictionary<int, SentInstrument> _byNumber = [];
    private readonly Dictionary<int, int> _numberBySecurityId = [];

    /// <summary>In the order in which they were first defined.</summary>
    public List<SentInstrument> All { get; } = [];

    public SentInstrument this[int number] => _byNumber[number];

    public SentInstrument Define(in InstrumentDefinition definition)
    {
        var number = definition.Instrument;
        if (!_byNumber.TryGetValue(number, out var instrument))
        {
            All.Add(_byNumber[number] = instrument = new SentInstrument());
        }

        var keepsId = definition.SecurityId is > 0 and < FirstInventedId
            && (_numberBySecurityId.TryAdd(definition.SecurityId, number) || _numberBySecurityId[definition.SecurityId] == number);
        var isAnother = instrument.Definition.SecurityId == 0 || instrument.Definition.Symbol != definition.Symbol;
        instrument.Definition = definition with
        {
            SecurityId = keepsId ? definition.SecurityId : FirstInventedId + number,
            DisplayFactor = new Price(Price.Scale),
        };
        instrument.IsNamed = !keepsId || !IsSecurityId(definition.Symbol, definition.SecurityId);
        if (isAnother)
        {
            instrument.EmptyBook();
        }

        return instrument;
    }

    private static bool IsSecurityId(Symbol symbol, int securityId) =>
        Utf8Parser.TryParse(symbol.Utf8, out int number, out var length) && length == symbol.Utf8.Length && number == securityId;
}
