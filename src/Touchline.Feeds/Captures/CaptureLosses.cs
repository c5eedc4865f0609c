using Touchline.Feeds.Mdp;
using Touchline.Market;

namespace Touchline.Feeds.Captures;

/// <summary>Says in words which of a capture's ticks could not be had.</summary>
internal static class CaptureLosses
{
    /// <summary>Nearly every capture starts in mid-session, so withheld quotes are news only where they outnumber the quotes given.</summary>
    public static IEnumerable<string> Describe(Counters<FeedCounter> counters, long quotes)
    {
        var (lost, withheld) = (counters[FeedCounter.LostPackets], counters[FeedCounter.WithheldQuotes]);
        var (entries, prices) = (counters[FeedCounter.BadEntries], counters[FeedCounter.UnusablePrices]);
        var (instruments, channels) = (counters[FeedCounter.RefusedInstrumentEntries], counters[FeedCounter.RefusedChannelPackets]);
        var (packetsAhead, ticksAhead) = (counters[FeedCounter.FuturePackets], counters[FeedCounter.FutureTicks]);
        var unsound = counters[FeedCounter.ShortDatagrams] + counters[FeedCounter.OversizedDatagrams]
            + counters[FeedCounter.MalformedDatagrams] + counters[FeedCounter.StrayPackets];
        (bool Applies, string Text)[] losses =
        [
            (lost > 0, $"packets are missing on every line ({lost:N0}). Values that they may belong in are flagged gap."),
            (withheld > quotes, $"most quotes are left out ({withheld:N0}), because a late start or a gap leaves their books unknown."),
            (unsound > 0, $"datagrams on a feed's port are not sound MDP 3.0 (skipped: {unsound:N0})."),
            (packetsAhead > 0, $"datagrams have a sending time far ahead of the packets around them (skipped: {packetsAhead:N0})."),
            (ticksAhead > 0, $"entries are stamped ahead of their packet (skipped: {ticksAhead:N0}). Values that they may belong in are flagged gap."),
            (entries > 0, $"entries have an impossible level, action or size (skipped: {entries:N0})."),
            (prices > 0, $"prices need over nine decimals or exceed a billion (skipped: {prices:N0}). Check the display factor."),
            (instruments > 0, $"there are too many instruments (entries skipped: {instruments:N0}). Keep fewer channels with tshark."),
            (channels > 0, $"there are over 256 channels (packets skipped: {channels:N0}). Keep fewer with tshark."),
        ];
        return losses.Where(loss => loss.Applies).Select(loss => loss.Text);
    }
}
