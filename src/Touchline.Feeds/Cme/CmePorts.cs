using Touchline.Feeds.Mdp;

namespace Touchline.Feeds.Cme;

internal static class CmePorts
{
    /// <summary>Port 14000 + n is line A of channel n, and 15000 + n its line B. Any other port is line A of channel 0.</summary>
    public static (ushort Channel, FeedLine Line) ChannelOf(int port) =>
        ((ushort)(NamesChannel(port) ? port % 1000 : 0), port / 1000 == 15 ? FeedLine.B : FeedLine.A);

    public static bool NamesChannel(int port) => port / 1000 is 14 or 15;
}
