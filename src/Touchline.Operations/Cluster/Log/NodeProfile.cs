using System.Security.Cryptography;
using System.Text;
using Touchline.Feeds.Mdp;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Pipeline;

namespace Touchline.Operations.Cluster.Log;

/// <summary>What nodes must share beside their rules, as one line that each entry of the log carries.</summary>
internal static class NodeProfile
{
    private const string Separator = "; ";

    public static string Of(LiveOptions options)
    {
        var maps = string.Join(
            ',', options.Feed.Mappings.Select(each => $"{each.SecurityId}={each.Symbol}:{each.DisplayFactor}").Order(StringComparer.Ordinal));
        return string.Join(
            Separator,
            $"journal format {EngineRecords.Content.Version}",
            $"--clock {Words<FeedClock>.Of(options.Feed.Clock)}",
            $"--count-fills {(options.Feed.CountFills ? "on" : "off")}",
            $"--max-instruments {options.Feed.MaxInstruments}",
            $"--map {(maps.Length <= 40 ? $"[{maps}]" : $"with digest {Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(maps)))[..8]}")}",
            $"channels {string.Join(',', options.Listen.Select(each => each.Channel).Distinct().Order())}");
    }

    /// <exception cref="InputException">The entry's node differs from this one.</exception>
    public static void Check(ClusterSettings settings, LogEntry entry)
    {
        if (entry.Profile != settings.Profile)
        {
            var (theirs, ours) = (entry.Profile.Split(Separator), settings.Profile.Split(Separator));
            throw new InputException(
                $"node {settings.Node}",
                $"it has {string.Join(" and ", ours.Except(theirs))}, and node {entry.Leader} has {string.Join(" and ", theirs.Except(ours))}",
                "Give both nodes the same settings and a release with the same formats, or give this one another --stream.");
        }
    }
}
