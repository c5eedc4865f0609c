using System.Net.Sockets;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Recovery;

/// <summary>
/// Stays in each channel's snapshot groups only while its books need them, as CME advises. Joining and leaving can block in the kernel, so
/// this runs off the trigger path.
/// </summary>
internal sealed class SnapshotGroups((UdpReceiver Receiver, ushort Channel)[] groups, FeedHandler handler, Action<string> warn)
{
    private bool _hasWarned;

    public void Update()
    {
        foreach (var (receiver, channel) in groups)
        {
            try
            {
                receiver.SetMembership(handler.NeedsSnapshots(channel));
            }
            catch (SocketException failure)
            {
                Warn(receiver, failure);
            }
        }
    }

    private void Warn(UdpReceiver receiver, SocketException failure)
    {
        if (!_hasWarned)
        {
            _hasWarned = true;
            warn($"cannot join or leave the snapshot group {receiver.EndPoint}: {failure.Message}. It is tried again until it works.");
        }
    }
}
