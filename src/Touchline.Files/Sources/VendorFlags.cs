using Touchline.Market;

namespace Touchline.Files.Sources;

/// <summary>Follows the flags of Databento's records, whether they come as DBN or as a table.</summary>
internal struct VendorFlags
{
    private const int ChannelGap = 4, Snapshot = 32;

    private Timestamp? _latest;

    /// <summary>Whether the record only restates the book, as at the start of a day, and is therefore no tick.</summary>
    public static bool IsSnapshot(long flags) => (flags & Snapshot) != 0;

    /// <summary>Adds a gap since the record before, where the flags say that data was lost.</summary>
    public void Follow(long flags, Timestamp time, ref Batch batch, long place)
    {
        if ((flags & ChannelGap) != 0)
        {
            batch.Add(Input.Gap(Timestamp.Min(_latest ?? time, time), Timestamp.Max(_latest ?? time, time), channel: 0), place);
        }

        // A snapshot keeps the old time of each order.
        _latest = IsSnapshot(flags) ? _latest : time;
    }
}
