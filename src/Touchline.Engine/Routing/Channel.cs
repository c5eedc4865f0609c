using System.Runtime.InteropServices;
using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Engine.Routing;

/// <summary>A channel's clock and gaps, which an underlying inherits with its first tick there.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct Channel(long number)
{
    private Gap _lostQuotes = Gap.None;
    private Gap _lostTrades = Gap.None;

    public long Number { get; } = number;

    /// <summary>The last whole second that the channel's clock has closed.</summary>
    public Timestamp Closed { get; set; }

    /// <summary>A span that covers every gap so far.</summary>
    public readonly Gap Lost(bool quotes) => quotes ? _lostQuotes : _lostTrades;

    public void Lose(Gap gap, bool quotesOnly) =>
        (_lostQuotes, _lostTrades) = (_lostQuotes.With(gap), quotesOnly ? _lostTrades : _lostTrades.With(gap));
}
