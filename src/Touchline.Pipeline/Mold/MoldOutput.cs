using System.Net;
using Touchline.Client;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Mold;

/// <summary>Where a live processor sends its events as MoldUDP64.</summary>
/// <param name="To">A receiver or a multicast group.</param>
public sealed record MoldSettings(IPEndPoint To)
{
    /// <summary>The interface that multicast leaves by; loopback by default.</summary>
    public HostInterface Interface { get; init; } = HostInterface.Loopback;

    /// <summary>The time to live of multicast packets. At 1, the default, they pass no router.</summary>
    public int TimeToLive { get; init; } = 1;

    /// <summary>Where requests for lost events are answered from the journal; null for nowhere.</summary>
    public IPEndPoint? Requests { get; init; }
}

/// <summary>A live process's MoldUDP64 session: the publisher with its socket, and the request server.</summary>
internal sealed class MoldOutput : IDisposable
{
    /// <summary>No later packet would show that the last one was lost, so it is sent this many times.</summary>
    private const int LastPacketCopies = 3;

    private readonly UdpSender _sender;
    private readonly RequestServer? _server;
    private readonly bool _resumes;
    private readonly IPEndPoint _to;
    private readonly Action<string> _warn;
    private bool _hasWarned;

    /// <param name="settings">With <see cref="MoldSettings.Requests"/>, a journal is needed.</param>
    /// <param name="journal">The journal whose session goes on; without one, a new session starts.</param>
    /// <param name="warn">Told, on any thread, when a packet cannot be sent or a request cannot be answered.</param>
    public MoldOutput(MoldSettings settings, JournalState? journal, Action<string> warn)
    {
        (_resumes, _to, _warn) = (journal is not null, settings.To, warn);
        Session = journal is null ? MoldHeader.NewSession() : MoldHeader.SessionOf(journal.Id);
        _sender = new UdpSender(settings.To, settings.Interface, settings.TimeToLive);
        Publisher = new MoldPublisher(_sender, Session, (journal?.LastSeq ?? 0) + 1);
        try
        {
            _server = settings.Requests is { } address && journal is not null ? new RequestServer(address, journal.Folder, Publisher, warn) : null;
        }
        catch
        {
            _sender.Dispose();
            throw;
        }
    }

    public MoldPublisher Publisher { get; }

    public Symbol Session { get; }

    /// <summary>Where requests are answered, with the port that the kernel chose in place of 0.</summary>
    public IPEndPoint? Requests => _server?.EndPoint;

    /// <summary>Warns, once, that packets cannot be sent. The sending thread must not wait for a warning to be written, so another calls this.</summary>
    public void ReportFailure()
    {
        if (Publisher.HasFailed && !_hasWarned)
        {
            _hasWarned = true;
            _warn($"cannot send MoldUDP64 to {_to}: the link is down or has no route. The run goes on.");
        }
    }

    /// <summary>After the last event, tells subscribers how far the session has got. Without a journal it cannot resume, so it ends.</summary>
    public void Finish()
    {
        for (var i = 0; i < LastPacketCopies; i++)
        {
            Publisher.Signal(_resumes ? MoldHeader.Heartbeat : MoldHeader.EndOfSession);
        }
    }

    public void Dispose()
    {
        _server?.Dispose();
        _sender.Dispose();
    }
}
