using System.Net;
using System.Net.Sockets;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Replay;

namespace Touchline.Simulation.Exchange;

/// <summary>The exchange's side of TCP replay. It serves a few connections at once; the rest wait in the kernel's backlog.</summary>
internal sealed class ReplayServer : IDisposable
{
    private const int MaxSessions = 8;

    private static readonly TimeSpan SessionLimit = TimeSpan.FromSeconds(10);

    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly CancellationTokenSource _stop = new();
    private readonly Task[] _workers;
    private long _packetsSent;

    public ReplayServer(IPEndPoint address, ushort channel, ReplayLogon logon, ReplaySchema schema = ReplaySchema.Core)
    {
        try
        {
            _listener.Bind(address);
            _listener.Listen();
        }
        catch (SocketException refusal)
        {
            _listener.Dispose();
            throw new IOException($"cannot serve TCP replay on {address}: {refusal.Message}. Give a free port on an address of this host.", refusal);
        }

        _workers = [.. Enumerable.Range(0, MaxSessions).Select(_ => Task.Run(() => Serve(channel, logon, schema)))];
    }

    public IPEndPoint EndPoint => (IPEndPoint)_listener.LocalEndPoint!;

    public PacketStore Store { get; } = new();

    public long PacketsSent => Interlocked.Read(ref _packetsSent);

    public void Dispose()
    {
        _stop.Cancel();
        Task.WaitAll(_workers);
        _listener.Dispose();
        _stop.Dispose();
    }

    private async Task Serve(ushort channel, ReplayLogon logon, ReplaySchema schema)
    {
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                using var client = await _listener.AcceptAsync(_stop.Token);
                using var limit = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
                await using var stream = new NetworkStream(client);
                client.NoDelay = true;
                limit.CancelAfter(SessionLimit);
                await new ReplaySession(stream, schema, limit.Token).Serve(logon, channel, Take);
            }
            catch (Exception ended) when (ended is OperationCanceledException or IOException or SocketException)
            {
                // A client that stalls or hangs up ends its own session and no other.
            }
        }
    }

    private byte[]? Take(uint sequence)
    {
        var packet = Store.Find(sequence);
        Interlocked.Add(ref _packetsSent, packet is null ? 0 : 1);
        return packet;
    }
}
