using System.Buffers;
using System.Net;
using System.Net.Sockets;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Replay;

namespace Touchline.Pipeline.Recovery;

/// <summary>A replay server on loopback for one connection. After practice on it, a first real fetch has nothing to compile.</summary>
internal static class PracticeServer
{
    /// <summary>Enough heartbeats to run over one segment of the client's pipe.</summary>
    public const uint Packets = 6000;

    /// <summary>Serves while the client's fetch runs. Where loopback is down there is no practice.</summary>
    public static void Serve(Action<SocketAddress> fetch)
    {
        using var listener = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        var server = new Thread(() => Attempt(() => Answer(listener))) { IsBackground = true };
        Attempt(() =>
        {
            listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));
            listener.Listen(1);
            server.Start();
            fetch(listener.LocalEndPoint!.Serialize());
            listener.Close();
            server.Join();
        });
    }

    private static void Answer(Socket listener)
    {
        var bytes = new ArrayBufferWriter<byte>();
        var packets = new PacketWriter(packet => ReplayFrames.Write(bytes, packet)) { Sequence = 0 };
        for (packets.Login(default), packets.Flush(); packets.Sequence <= Packets; packets.Flush())
        {
            packets.Heartbeat(default);
        }

        using var client = listener.Accept();
        client.Send(bytes.WrittenSpan);
        for (var ignored = new byte[256]; client.Receive(ignored) > 0;)
        {
            // Closing with the request unread would reset the connection.
        }
    }

    private static void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (Exception failure) when (failure is SocketException or ObjectDisposedException)
        {
            // The real fetches work without it.
        }
    }
}
