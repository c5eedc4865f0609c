using Touchline.Market;

namespace Touchline.Files.Sources;

/// <summary>Makes whole quotes of updates that give one side, from each instrument's last bid and ask.</summary>
internal sealed class StandingQuotes
{
    private readonly Dictionary<int, Tick> _last = [];

    public Tick Complete(Tick quote)
    {
        if (_last.TryGetValue(quote.Instrument, out var last))
        {
            quote = quote.Bid.IsNone ? quote with { Price = last.Bid, Size = last.BidSize } : quote;
            quote = quote.Ask.IsNone ? quote with { Ask = last.Ask, AskSize = last.AskSize } : quote;
        }

        return _last[quote.Instrument] = quote;
    }
}
