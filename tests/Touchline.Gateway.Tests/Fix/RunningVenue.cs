using System.Collections.Concurrent;
using System.Net;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Sequence;
using Touchline.Gateway.Tests.Support;
using Touchline.Journal.Log;
using Touchline.Venue;

namespace Touchline.Gateway.Tests.Fix;

/// <summary>A venue on a thread of the test, behind a stand-in tick processor. FLIGHTY asks for cancel on disconnect.</summary>
internal sealed class RunningVenue : IVenueObserver, IDisposable
{
    private static readonly PasswordHash Hash = PasswordHash.Of(FixClient.Password, rounds: 1);

    private readonly List<FixClient> _clients = [];
    private CancellationTokenSource _stop = new();
    private TaskCompletionSource<int> _port = new();
    private Task _run = Task.CompletedTask;

    public RunningVenue(Func<VenueSettings, VenueSettings>? change = null)
    {
        Processor = new StandInProcessor(Scratch.PathOf("ticks"), Listed.Bracket, Listed.CallSpread, Listed.Binary);
        var limits = new PreTradeLimits(Order: 1000);
        Settings = new VenueSettings(
            new JournalSettings(Scratch.PathOf("venue")) { Sync = JournalSync.Never, SegmentBytes = JournalSettings.MinSegmentBytes })
        {
            Listen = new IPEndPoint(IPAddress.Loopback, 0),
            Follow = [Scratch.PathOf("ticks")],
            Clock = VenueClock.Feed,
            Silence = TimeSpan.FromMinutes(10),
            Members = [new("A", Hash), new("B", Hash), new("MM", Hash), new("FCM", Hash),
                new("FLIGHTY", Hash) { CancelsOnDisconnect = true, Rate = 200 }],
            Accounts =
            [
                new("A", "A") { Funding = 10_000, NfxLimits = limits },
                new("B", "B") { Funding = 10_000, NfxLimits = limits },
                new("FLIGHTY", "FLIGHTY") { Funding = 10_000 },
                new("MM", "MM") { Funding = 100_000, Appointments = [new("CL", null, 10, 8), new("EUR/USD", null, 10, 8)] },
                new("C1", "FCM") { Funding = 1_000, IsCustomer = true },
            ],
        };
        Start(change);
    }

    public Scratch Scratch { get; } = new();

    public StandInProcessor Processor { get; set; }

    public VenueSettings Settings { get; private set; }

    public ConcurrentQueue<string> Notices { get; } = [];

    public ConcurrentQueue<Entry> Entries { get; } = [];

    public int Port => _port.Task.Result;

    public static void Until(Func<bool> condition) =>
        Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(2)), "It never happened.");

    /// <summary>A member who has logged on and seen the books open.</summary>
    public FixClient LogOn(string member)
    {
        _clients.Add(new FixClient(member));
        return _clients[^1].LogOn(Port).Await(Listed.Bracket.Id).Await(Listed.Binary.Id);
    }

    public void AwaitNotice(string words) => Until(() => Notices.Any(notice => notice.Contains(words, StringComparison.Ordinal)));

    public void Start(Func<VenueSettings, VenueSettings>? change = null)
    {
        (Settings, _stop, _port) = (change?.Invoke(Settings) ?? Settings, new(), new());
        _run = Task.Factory.StartNew(
            () => VenueHost.Run(Settings, this, _stop.Token), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var first = Task.WhenAny(_run, _port.Task).Result;
        _run = first == _run ? Task.CompletedTask : _run;
        first.GetAwaiter().GetResult();
    }

    public void Stop()
    {
        _clients.ForEach(client => client.Dispose());
        _stop.Cancel();
        Interlocked.Exchange(ref _run, Task.CompletedTask).GetAwaiter().GetResult();
    }

    public void Notice(string text) => Notices.Enqueue(text);

    public void Listening(IPEndPoint address, VenueState state) => _port.SetResult(address.Port);

    public void Journalled(List<Entry> entries) => entries.ForEach(Entries.Enqueue);

    public void Dispose()
    {
        Stop();
        Processor.Dispose();
        Scratch.Dispose();
        _stop.Dispose();
    }
}
