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
        new("archive", FileTargets.Read, FileSeeds.Archives),
        new("pcap", FileTargets.Read, FeedSeeds.Pcap),
        new("pcapng", FileTargets.Read, FeedSeeds.Pcapng),
        new("udp", FeedTargets.OpenPacket, FeedSeeds.IpPackets),
        new("mdp", FeedTargets.HandleDatagrams, FeedSeeds.Datagrams),
        new("replay", FeedTargets.ReadReplay, FeedSeeds.Replay),
        new("cme-config", ConfigTargets.ReadCmeConfig, ConfigTargets.CmeConfigs),
        new("rules", ConfigTargets.ReadRules, ConfigTargets.RulesFiles),
    ];

    public string Name { get; }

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
