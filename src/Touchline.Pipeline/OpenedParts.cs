using System.Net;
using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Journal;
using Touchline.Pipeline.Embedding;
using Touchline.Pipeline.Live;
using Touchline.Pipeline.Mold;
using Touchline.Pipeline.Recovery;
using Touchline.Pipeline.Stages;
using Touchline.Pipeline.Telemetry;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Pipeline;

/// <summary>Opens what a <see cref="LiveProcessor"/>'s options ask for, joins it together, and closes it again in the reverse order.</summary>
internal sealed class OpenedParts : IDisposable
{
    private readonly DisposalStack _opened = new();
    private readonly LiveOptions _options;

    public OpenedParts(LiveOptions options, ILiveHandler? handler)
    {
        _options = options;
        Indicative = options.Engine.Indicative || options.Print?.Types?.Contains(EventType.Indicative) == true;
        var setup = new EngineSetup(options.Rules, options.Engine with { Live = true, Indicative = Indicative });
        try
        {
            // The sockets open first, so that a wrong address fails at once and the kernel keeps what arrives while the rest gets ready.
            var sockets = OpenSockets();
            EndPoints = [.. sockets.Select(socket => socket.Receiver.EndPoint)];
            var journal = options.Journal is null ? null : Own(EngineJournal.Open(options.Journal, setup, options.Notify, keepStoredRules: options.StandsBy));
            Mold = options.Mold is null ? null : Own(new MoldOutput(options.Mold, journal?.State, Warn));
            Mold?.Publisher.IsSilent = options.StandsBy;
            var feed = options.Feed with { Channels = Subscription.ChannelsOf(options.Listen) };
            Stages = Own(new StageChain(new LiveParts(sockets, feed, journal?.Engine ?? setup.Build(), journal, options.Placement)
            {
                Source = options.Source,
                Replay = OpenReplay(),
                Handler = handler,
                Sender = Mold?.Publisher,
                Printer = options.Print?.Open(options.Print.Stream),
                BacklogEvents = options.Print?.BacklogEvents ?? PrintStage.BacklogFor(canCatchUp: journal is not null && !Indicative),
                KeepsOutliers = options.LatencyLogPath is not null,
                StandsBy = options.StandsBy,
            }));
            Housekeeper = OpenHousekeeper();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Whether the engine reports indicative values.</summary>
    public bool Indicative { get; }

    public IReadOnlyList<IPEndPoint> EndPoints { get; }

    public MoldOutput? Mold { get; }

    public StageChain Stages { get; }

    public Housekeeper Housekeeper { get; }

    private IEnumerable<Subscription> Listened => _options.Listen.Where(each => each.Line != FeedLine.Replay);

    /// <summary>Has something closed with the rest.</summary>
    public T Own<T>(T opened)
        where T : IDisposable => _opened.Push(opened);

    /// <summary>Where it listens and sends, and on which cores.</summary>
    public string Describe()
    {
        var addresses = Listened.Zip(EndPoints, (wanted, bound) =>
            $"{bound} (channel {wanted.Channel} {wanted.Line}"
            + $"{(HostInterface.IsMulticast(wanted.Address.Address) ? $", joined on {wanted.Options.Interface.Name}" : "")})");
        var requests = Mold?.Requests is { } address ? $", requests on {address}" : "";
        var binary = Mold is null ? "" : $"MoldUDP64 session {Mold.Session} to {_options.Mold?.To}{requests}\n";
        var settings = $"cores {_options.Placement}; wait {_options.Placement.Wait}; clock {_options.Feed.Clock}".ToLowerInvariant();
        return $"{binary}listening on {string.Join(", ", _options.Source is null ? addresses : addresses.Append("a source of ticks"))}; {settings}";
    }

    public void Dispose() => _opened.Dispose();

    private FeedSocket[] OpenSockets()
    {
        var sockets = new List<FeedSocket>();
        foreach (var wanted in Listened)
        {
            var receiver = Own(UdpReceiver.Open(wanted.Address, wanted.EffectiveOptions, sockets.Select(socket => socket.Receiver)));
            if (receiver.XdpMode is { } mode)
            {
                _options.Notify($"XDP takes {wanted.Address} from {wanted.Options.Interface.Name}, {mode}.");
            }

            // The same limit holds for every socket, so one warning is enough.
            if (receiver.BufferBytes < wanted.Options.BufferBytes && sockets is [] && _options.WarnsOfSmallBuffer)
            {
                Warn($"the kernel gave a receive buffer of {receiver.BufferBytes:N0} bytes, not the {wanted.Options.BufferBytes:N0} asked for, "
                    + $"so a burst may be lost. Run: sysctl net.core.rmem_max={wanted.Options.BufferBytes}");
            }

            sockets.Add(new FeedSocket(receiver, wanted.Channel, wanted.Line));
        }

        return [.. sockets];
    }

    private ReplayClient? OpenReplay()
    {
        var hosts = _options.Listen.Where(each => each.Line == FeedLine.Replay)
            .GroupBy(each => each.Channel, each => each.Address)
            .ToDictionary(same => same.Key, IReadOnlyList<IPEndPoint> (same) => [.. same]);
        var timeout = TimeSpan.FromMicroseconds(_options.Feed.ReplayTimeoutNanos / 2000);
        return hosts.Count == 0 ? null : Own(new ReplayClient(new ReplaySettings(hosts) { Logon = _options.ReplayLogon, Timeout = timeout }, Warn));
    }

    private Housekeeper OpenHousekeeper()
    {
        var counters = _options.CountersPath ?? (_options.Journal is null ? null : Path.Combine(_options.Journal.Folder, CountersFile.DefaultName));
        var housekeeper = Own(new Housekeeper(Stages, counters, _options.LatencyLogPath, _options.Print?.ReportedLag ?? default, _options.Notify));
        if (_options.NotifiesSystemd && ServiceManager.Find() is { } systemd)
        {
            housekeeper.Systemd = Own(systemd);
        }

        housekeeper.Chores += Mold is null ? null : Mold.ReportFailure;
        return housekeeper;
    }

    private void Warn(string text) => _options.Notify($"warning: {text}");
}
