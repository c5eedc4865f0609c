using Touchline.Feeds.Mdp;

namespace Touchline.Feeds.Cme;

internal static class CmePorts
{
    /// <summary>Port 14000 + n is line A of channel n, and 15000 + n its line B. Any other port is line A of channel 0.</summary>
    public static (ushort Channel, FeedLine Line) ChannelOf(int port) => (port / 1000) switch
    {
        14 => ((ushort)(port % 1000), FeedLine.A),
        15 => ((ushort)(port % 1000), FeedLine.B),
        _ => (0, FeedLine.A),
    };
}
