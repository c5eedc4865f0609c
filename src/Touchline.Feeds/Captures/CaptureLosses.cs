using Touchline.Feeds.Mdp;
using Touchline.Market;

namespace Touchline.Feeds.Captures;

/// <summary>Says in words which of a capture's ticks could not be had.</summary>
internal static class CaptureLosses
{
    public static IEnumerable<string> Describe(Counters<FeedCounter> counters)
    {
        var bad = counters[FeedCounter.ShortDatagrams] + counters[FeedCounter.OversizedDatagrams] + counters[FeedCounter.MalformedDatagrams]
            + counters[FeedCounter.StrayPackets];
        (long Count, string Text)[] losses =
        [
            (counters[FeedCounter.LostPackets], "packets are missing on every line ({0}). Values that they may belong in are flagged gap."),
            (counters[FeedCounter.WithheldQuotes], "a late start or a gap left the top of some books unknown for a time (quotes left out: {0})."),
            (bad, "datagrams on a feed's port are not sound MDP 3.0 (skipped: {0})."),
            (counters[FeedCounter.BadEntries], "entries have an impossible level, action or size (skipped: {0})."),
            (counters[FeedCounter.UnusablePrices], "prices need over nine decimals or exceed a billion (skipped: {0}). Check the display factor."),
            (counters[FeedCounter.RefusedInstrumentEntries], "there are too many instruments (entries skipped: {0}). Keep fewer channels with tshark."),
            (counters[FeedCounter.RefusedChannelPackets], "there are over 256 channels (packets skipped: {0}). Keep fewer with tshark."),
        ];
        return losses.Where(loss => loss.Count > 0).Select(loss => loss.Text.Replace("{0}", $"{loss.Count:N0}", StringComparison.Ordinal));
    }
}
