using System.Net;
using Touchline.Client;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Mold;

/// <summary>Where binary events go.</summary>
/// <param name="To">A receiver or a multicast group.</param>
internal sealed record MoldSettings(IPEndPoint To)
{
    public HostInterface Interface { get; init; } = HostInterface.Loopback;

    public int TimeToLive { get; init; } = 1;

    /// <summary>Where requests for lost events are answered from the journal; null for nowhere.</summary>
    public IPEndPoint? Requests { get; init; }
}

/// <summary>A live process's MoldUDP64 session: the publisher with its socket, and the request server.</summary>
internal sealed class MoldOutput : IDisposable
{
    /// <summary>Nothing comes after the last packet to show that it was lost, so it is repeated.</summary>
    private const int Farewells = 3;

    private readonly UdpSender _sender;
    private readonly RequestServer? _server;
    private readonly bool _resumes;

    /// <param name="settings">With <see cref="MoldSettings.Requests"/>, a journal is needed.</param>
    /// <param name="journal">The journal whose session goes on; without one, a new session starts.</param>
    /// <param name="warn">Told, on any thread, when a packet cannot be sent or a request cannot be answered.</param>
    public MoldOutput(MoldSettings settings, JournalState? journal, Action<string> warn)
    {
        _resumes = journal is not null;
        Session = journal is null ? MoldHeader.NewSession() : MoldHeader.SessionOf(journal.Id);
        _server = settings.Requests is { } address && journal is not null ? new RequestServer(address, journal.Folder, Session, warn) : null;
        _sender = new UdpSender(settings.To, settings.Interface, settings.TimeToLive);
        Publisher = new MoldPublisher(_sender, Session, (journal?.LastSeq ?? 0) + 1)
        {
            FirstFailure = () => warn($"cannot send MoldUDP64 to {settings.To}: the link is down or has no route. The run goes on."),
        };
    }

    public MoldPublisher Publisher { get; }

    public Symbol Session { get; }

    /// <summary>Where requests are answered, with the port that the kernel chose in place of 0.</summary>
    public IPEndPoint? Requests => _server?.EndPoint;

    /// <summary>After the last event, tells subscribers how far the session has got. Without a journal it cannot resume, so it ends.</summary>
    public void Finish()
    {
        for (var i = 0; i < Farewells; i++)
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
