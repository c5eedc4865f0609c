using System.Net;
using Touchline.Gateway.Access;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Fix;
using Touchline.Gateway.Following;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Platform.Linux;
using Touchline.Venue;

namespace Touchline.Gateway;

/// <summary>Observes a running venue. Calls come from its thread, but notices from any.</summary>
internal interface IVenueObserver
{
    void Notice(string text);

    /// <summary>The venue has recovered and caught up, and takes connections.</summary>
    void Listening(IPEndPoint address, VenueState state);

    /// <summary>These entries are in the journal.</summary>
    void Journalled(List<Entry> entries);

    /// <summary>New settings, of which the accounts and the NFX contracts take effect at once; null while there are none.</summary>
    VenueSettings? TakeChanges() => null;
}

/// <summary>
/// The venue's one thread. Each turn takes the tick processors' events, then members' messages, journals all that came of them, and
/// only then lets reports and market data out.
/// </summary>
internal sealed class VenueHost : IDisposable
{
    private const int MostRoundsInTurn = 32;

    private static readonly TimeSpan IdleWait = TimeSpan.FromMilliseconds(2), WatchInterval = TimeSpan.FromMilliseconds(100);

    private readonly VenueSettings _settings;
    private readonly IVenueObserver _observer;
    private readonly ThrottledNotices _notices;
    private readonly Sequencer _sequencer;
    private readonly ProcessorFollowers _processors;
    private readonly FixGateway _members;
    private readonly MdpPublisher? _marketData;
    private readonly SettlementPrices? _prices;
    private readonly ManualResetEventSlim _work = new(false, spinCount: 0);
    private long _nextWatchNanos, _watches;
    private IReadOnlyList<ListNfx>? _unlisted;

    private VenueHost(VenueSettings settings, Sequencer sequencer, IVenueObserver observer)
    {
        (_settings, _sequencer, _observer, _notices) = (settings, sequencer, observer, new ThrottledNotices(observer.Notice));
        _unlisted = settings.Nfx;
        _processors = new ProcessorFollowers(settings, sequencer, observer.Notice);
        _members = new FixGateway(settings, sequencer, _notices.Note);
        _processors.IndexPublished += _members.MarketData.OnIndex;
        _marketData = settings.MarketData is { } channel ? new MdpPublisher(channel, sequencer, _notices.Note) : null;
        _prices = settings.SettlementPrices is { } path ? new SettlementPrices(path, sequencer, observer.Notice) : null;
    }

    /// <summary>Runs a venue on this thread until it is told to stop.</summary>
    public static void Run(VenueSettings settings, IVenueObserver observer, CancellationToken stop)
    {
        using var sequencer = new Sequencer(settings.Journal, observer.Notice);
        using var host = new VenueHost(settings, sequencer, observer);
        host.Start(stop);
        host.Serve(stop);
    }

    public void Dispose()
    {
        _marketData?.Dispose();
        _members.Dispose();
        _processors.Dispose();
    }

    private void Start(CancellationToken stop)
    {
        // Connections and index values ended with the last process, so both are recorded before the clock moves.
        _members.DisconnectAll();
        _processors.HaltAll();
        MoveClock();
        _processors.Watch();
        _processors.WarnOfAbsent();
        while (!_processors.CatchUp() && !stop.IsCancellationRequested)
        {
            Publish();
            _sequencer.Maintain();
        }

        _sequencer.EnrolAccounts(_settings.Accounts);
        _marketData?.Start();
        HostNfx();
        Publish();
    }

    private void Serve(CancellationToken stop)
    {
        using var acceptor = new Acceptor(_settings, _work.Set, _notices.Note);
        _observer.Listening(acceptor.Address, _sequencer.State);
        while (!stop.IsCancellationRequested)
        {
            _work.Reset();
            if (!Turn(acceptor))
            {
                _work.Wait(IdleWait, CancellationToken.None);
            }
        }

        _members.DisconnectAll();
        _processors.HaltAll();
        Publish(evenIfIdle: true);
    }

    /// <summary>Says whether there may be more to do.</summary>
    private bool Turn(Acceptor acceptor)
    {
        if (acceptor.TakeAdmitted() is { } connection)
        {
            _members.Admit(connection);
            _work.Set();
        }

        // Each round of orders follows all that the processors have published, so none trades on a contract that is known to be touched.
        var isBusy = true;
        for (var round = 0; round < MostRoundsInTurn && isBusy; round++)
        {
            MoveClock();
            if (!_processors.CatchUp())
            {
                Thread.Yield();
                break;
            }

            _members.Watch();
            isBusy = _members.TakeRound();
        }

        _sequencer.Apply(new Clock());
        if (Uptime.Nanos >= _nextWatchNanos)
        {
            Watch();
        }

        Publish();
        return isBusy;
    }

    private void Watch()
    {
        _nextWatchNanos = Uptime.After(WatchInterval);
        _processors.Watch();
        HostNfx();
        if (_observer.TakeChanges() is { } changed)
        {
            Reconfigure(changed);
        }

        if (++_watches % 10 == 0)
        {
            _marketData?.Beat();
            _prices?.Watch();
        }

        // The time is journalled each ten seconds, so that a report knows how long the last quotes stood.
        Publish(evenIfIdle: _watches % 100 == 0);
        _sequencer.Maintain();
    }

    private void Reconfigure(VenueSettings changed)
    {
        try
        {
            _sequencer.EnrolAccounts(changed.Accounts);
        }
        catch (InputException uncovered)
        {
            _observer.Notice($"warning: {uncovered.Message} Nothing was changed.");
            return;
        }

        _unlisted = changed.Nfx;
        HostNfx();
        Publish();
        _observer.Notice("The accounts and NFX contracts are now as the configuration says. Other changes take a restart.");
    }

    /// <summary>An NFX book starts in the phase of the hour, so under the feed's clock it waits for the first event.</summary>
    private void HostNfx()
    {
        if (_unlisted is not null && _sequencer.Now != default)
        {
            _sequencer.Apply(new Clock());
            _sequencer.ListNfx(_unlisted);
            var ended = _unlisted.Select(listing => _sequencer.State.Books.Find(listing.Product.Name)).Where(listed => listed?.Book.Phase == Phase.Expired);
            ended.ToList().ForEach(listed => _observer.Notice(
                $"warning: {listed!.Name} expired at {listed.Book.Terms.Expires}, so its book takes no orders. Name a later month in [[nfx]]."));
            _unlisted = null;
            _prices?.ReadAgain();
        }
    }

    private void MoveClock() => _sequencer.MoveClock(_settings.Clock == VenueClock.System ? WallClock.Now : default);

    private void Publish(bool evenIfIdle = false)
    {
        _members.MarketData.SendUpdates();
        var entries = _sequencer.Commit(_marketData?.Seal() == true || evenIfIdle);
        _members.Release();
        _marketData?.Release();
        if (entries.Count > 0)
        {
            _observer.Journalled(entries);
        }
    }
}
