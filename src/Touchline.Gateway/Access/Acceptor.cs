using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using QuickFix.Fields;
using Touchline.Gateway.Configuration;

namespace Touchline.Gateway.Access;

/// <summary>
/// Accepts connections and checks their Logon's password, off the venue's thread. Until then a connection has no session, so an
/// outsider can neither move a member's sequence numbers nor lock the member out.
/// </summary>
internal sealed class Acceptor : IDisposable
{
    /// <summary>Past this many connections that have not logged on, the oldest is dropped.</summary>
    public const int MostWaiting = 512;

    private const int LongestLogon = 2048;

    private static readonly TimeSpan LogonTime = TimeSpan.FromSeconds(30), DrainTime = TimeSpan.FromSeconds(3);

    private readonly VenueSettings _settings;
    private readonly Action _wake;
    private readonly Action<string> _notify;
    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly SslStreamCertificateContext? _certificate;
    private readonly Credentials _credentials;
    private readonly CancellationTokenSource _closing = new();
    private readonly LinkedList<CancellationTokenSource> _waiting = [];
    private readonly ConcurrentQueue<Connection> _admitted = [];
    private readonly ConcurrentDictionary<Task, bool> _serving = [];

    /// <param name="settings">Where to listen, and who may log on.</param>
    /// <param name="wake">Called when there is something for the venue's thread.</param>
    /// <param name="notify">Called for each refused connection and garbled message, on any thread.</param>
    public Acceptor(VenueSettings settings, Action wake, Action<string> notify)
    {
        (_settings, _wake, _notify, _credentials) = (settings, wake, notify, new Credentials(settings.Members));
        _certificate = settings.Certificates is { } chain ? SslStreamCertificateContext.Create(chain[0], chain, offline: true) : null;
        try
        {
            _listener.Bind(settings.Listen);
            _listener.Listen(MostWaiting);
        }
        catch (SocketException failure)
        {
            _listener.Dispose();
            throw new Market.InputException(
                settings.Listen.ToString(), $"cannot listen here ({failure.Message})", "Choose another address or port.");
        }

        _ = Task.Run(AcceptAll);
    }

    public IPEndPoint Address => (IPEndPoint)_listener.LocalEndPoint!;

    public Connection? TakeAdmitted() => _admitted.TryDequeue(out var connection) ? connection : null;

    public void Dispose()
    {
        _listener.Dispose();
        DropWaiting(keep: 0);
        _closing.CancelAfter(DrainTime);
        Task.WaitAll([.. _serving.Keys]);
        _credentials.Dispose();
        _closing.Dispose();
    }

    private async Task AcceptAll()
    {
        while (!_listener.SafeHandle.IsClosed)
        {
            try
            {
                var serving = Serve(await _listener.AcceptAsync());
                _serving[serving] = true;
                _ = serving.ContinueWith(ended => _serving.TryRemove(ended, out _), TaskScheduler.Default);
            }
            catch (Exception failure) when (failure is SocketException or ObjectDisposedException)
            {
                // The listener is closing, or the process is out of descriptors for now.
                await Task.Delay(100);
            }
        }
    }

    private async Task Serve(Socket socket)
    {
        await using var network = new NetworkStream(socket, ownsSocket: true);
        await using var stream = _certificate is null ? (Stream)network : new SslStream(network);
        var from = socket.RemoteEndPoint;
        try
        {
            socket.NoDelay = true;
            var frames = new FixFrames(stream);
            if (await Admit(stream, frames) is { } connection)
            {
                _admitted.Enqueue(connection);
                _wake();
                await connection.Run(
                    stream, frames, _wake, fault => _notify($"warning: ignored a garbled message from {connection.Member}: {fault}."),
                    () => socket.Shutdown(SocketShutdown.Send), _closing.Token);
            }
        }
        catch (Exception wrong) when (wrong is InvalidDataException or AuthenticationException)
        {
            _notify($"refused a connection from {from}: {wrong.Message.TrimEnd('.')}.");
        }
        catch (Exception gone) when (gone is IOException or SocketException or OperationCanceledException or ObjectDisposedException)
        {
            // The other end left or ran out of time. The member's session sees that its connection has ended.
        }
    }

    private async Task<Connection?> Admit(Stream stream, FixFrames frames)
    {
        using var timeout = new CancellationTokenSource(LogonTime);
        var place = Wait(timeout);
        try
        {
            if (stream is SslStream tls)
            {
                await tls.AuthenticateAsServerAsync(
                    new SslServerAuthenticationOptions { ServerCertificateContext = _certificate }, timeout.Token);
            }

            var logon = await frames.Read(LongestLogon, fault => throw new InvalidDataException(fault), timeout.Token);
            return logon is null ? null : await Authenticate(logon, timeout.Token);
        }
        finally
        {
            lock (_waiting)
            {
                place.List?.Remove(place);
            }
        }
    }

    /// <summary>A refused connection gets no message, since the member's engine would count it as one of its session's (test case 1S).</summary>
    private async Task<Connection> Authenticate(string logon, CancellationToken cancel)
    {
        var member = FixFrames.Field(logon, Tags.SenderCompID) ?? "";
        var refusal = FixFrames.Field(logon, Tags.MsgType) != MsgType.LOGON ? "the first message must be a Logon"
            : FixFrames.Field(logon, Tags.TargetCompID) != _settings.CompId ? $"TargetCompID (56) must be {_settings.CompId}"
            : !await _credentials.AreRight(member, FixFrames.Field(logon, Tags.Password) ?? "", cancel) ? "wrong member or password"
            : null;
        return refusal is null
            ? new Connection(member, logon)
            : throw new InvalidDataException($"{refusal} (SenderCompID '{member[..Math.Min(member.Length, 32)].ReplaceLineEndings(" ")}')");
    }

    private LinkedListNode<CancellationTokenSource> Wait(CancellationTokenSource timeout)
    {
        lock (_waiting)
        {
            DropWaiting(keep: MostWaiting - 1);
            return _waiting.AddLast(timeout);
        }
    }

    private void DropWaiting(int keep)
    {
        lock (_waiting)
        {
            while (_waiting.Count > keep)
            {
                _waiting.First!.Value.CancelAfter(0);
                _waiting.RemoveFirst();
            }
        }
    }
}
