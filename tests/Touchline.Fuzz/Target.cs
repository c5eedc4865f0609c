using Touchline.Fuzz.Targets;
using Touchline.Market;

namespace Touchline.Fuzz;

/// <summary>A parser to be given arbitrary bytes. It may refuse them with a message for the user; any other exception is a finding.</summary>
public sealed class Target
{
    private readonly Action<byte[]> _parse;

    private Target(string name, Action<byte[]> parse, Func<IEnumerable<byte[]>> seeds) => (Name, _parse, Seeds) = (name, parse, seeds);

    public static IReadOnlyList<Target> All { get; } =
    [
        new("text", FileTargets.ReadText, FileSeeds.Texts),
        new("dbn", FileTargets.Read, FileSeeds.Dbn),
        new("bi5", FileTargets.Read, FileSeeds.Bi5),
        new("jsonl", FileTargets.Read, FileSeeds.JsonLines),
        new("parquet", FileTargets.Read, FileSeeds.Parquet) { Cost = 4 },
        new("scid", FileTargets.Read, FileSeeds.Scid),
        new("fix-text", FileTargets.Read, FileSeeds.FixText),
        new("archive", FileTargets.Read, FileSeeds.Archives),
        new("pcap", FileTargets.Read, FeedSeeds.Pcap),
        new("pcapng", FileTargets.Read, FeedSeeds.Pcapng),
        new("udp", FeedTargets.OpenPacket, FeedSeeds.IpPackets),
        new("mdp", FeedTargets.HandleDatagrams, FeedSeeds.Datagrams),
        new("replay", FeedTargets.ReadReplay, FeedSeeds.Replay),
        new("cme-config", ConfigTargets.ReadCmeConfig, ConfigTargets.CmeConfigs),
        new("rules", ConfigTargets.ReadRules, ConfigTargets.RulesFiles) { Cost = 20 },
        new("layouts", ConfigTargets.ReadLayouts, ConfigTargets.LayoutFiles) { Cost = 10 },
        new("orders", OfflineTargets.Match, OfflineTargets.OrderFiles) { Cost = 10 },
        new("prices", OfflineTargets.ReadPrices, OfflineTargets.PriceFiles) { Cost = 2 },
        new("latency-log", OfflineTargets.ReadLatencyLog, OfflineTargets.LatencyLogs) { Cost = 4 },
        new("journal", JournalTarget.Read, JournalTarget.Segments) { Cost = 20 },
        new("mold", ProtocolTargets.Subscribe, ProtocolTargets.MoldPackets) { Cost = 4 },
        new("fix", ProtocolTargets.FrameFix, ProtocolTargets.FixStreams),
    ];

    public string Name { get; }

    /// <summary>About how many times slower a run is than that of a plain parser. The tests give it that many times fewer.</summary>
    public int Cost { get; private init; } = 1;

    /// <summary>Good inputs to start from.</summary>
    public Func<IEnumerable<byte[]>> Seeds { get; }

    public static Target Named(string name) => All.Single(target => target.Name == name);

    /// <summary>Returns the message with which the bytes were refused, or null where they were read.</summary>
    public string? Run(byte[] bytes)
    {
        try
        {
            _parse(bytes);
            return null;
        }
        catch (InputException refusal)
        {
            return refusal.Message;
        }
    }
}
