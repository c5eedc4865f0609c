using Touchline.Engine.Indexing;
using Touchline.Engine.Storage;
using Touchline.Market;

namespace Touchline.Engine.Routing;

/// <summary>A channel's clock and gaps, which an underlying inherits with its first tick there.</summary>
internal struct Channel(long number) : IStored<Channel>
{
    private Gap _lostQuotes = Gap.None;
    private Gap _lostTrades = Gap.None;

    public long Number { get; } = number;

    /// <summary>The last whole second that the channel's clock has closed.</summary>
    public Timestamp Closed { get; set; }

    public static Channel Read(SnapshotReader reader)
    {
        var (quotes, trades) = (Gap.Read(reader), Gap.Read(reader));
        return new Channel(reader.ReadInt64()) { Closed = reader.ReadTime(), _lostQuotes = quotes, _lostTrades = trades };
    }

    public readonly void Write(BinaryWriter writer)
    {
        _lostQuotes.Write(writer);
        _lostTrades.Write(writer);
        writer.Write(Number);
        writer.Write(Closed);
    }

    /// <summary>A span that covers every gap so far.</summary>
    public readonly Gap Lost(bool quotes) => quotes ? _lostQuotes : _lostTrades;

    public void Lose(Gap gap, bool quotesOnly) =>
        (_lostQuotes, _lostTrades) = (_lostQuotes.With(gap), quotesOnly ? _lostTrades : _lostTrades.With(gap));
}
