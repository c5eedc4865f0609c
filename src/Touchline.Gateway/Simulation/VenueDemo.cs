using System.Net;
using System.Security.Cryptography;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Records;
using Touchline.Gateway.Reports;
using Touchline.Gateway.Sequence;
using Touchline.Journal.Log;
using Touchline.Output.Records;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Simulation;

/// <summary>A venue with simulated members, on the contracts of a running demo.</summary>
internal sealed class VenueDemo : IVenueObserver
{
    private const string Guest = "GUEST";

    private readonly Action<string> _show;
    private readonly Action<IPEndPoint> _listening;
    private VenueState? _state;
    private long _payouts;

    private VenueDemo(Action<string> show, Action<IPEndPoint> listening) => (_show, _listening) = (show, listening);

    /// <summary>Runs until it is cancelled, and returns the lines of its closing summary. It allocates.</summary>
    /// <param name="processorJournal">The demo's journal, which need not exist yet.</param>
    /// <param name="show">Takes a line about each trade and payout, on the calling thread.</param>
    /// <param name="invite">Takes one line with the address and login for the user's own client.</param>
    /// <param name="stop">Ends it.</param>
    public static List<string> Run(string processorJournal, Action<string> show, Action<string> invite, CancellationToken stop)
    {
        var folder = Directory.CreateTempSubdirectory("touchline-venue-");
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var (members, trading) = (new SimulatedMembers(processorJournal), Task.CompletedTask);
        try
        {
            var settings = members.Join(new VenueSettings(new JournalSettings(folder.FullName) { Sync = JournalSync.Never })
            {
                Listen = new IPEndPoint(IPAddress.Loopback, 0),
                Follow = [processorJournal],
                Clock = VenueClock.Feed,
            });
            var password = RandomNumberGenerator.GetHexString(12, lowercase: true);
            settings = settings with
            {
                Members = [.. settings.Members, new MemberSettings(Guest, PasswordHash.Of(password, rounds: 1))],
                Accounts = [.. settings.Accounts, new AccountProfile(Guest, Guest) { Funding = 10_000 }],
            };
            var demo = new VenueDemo(show, address =>
            {
                invite($"join    {settings.CompId} on {address} (FIX 4.4) as {Guest}, password {password}");
                trading = Task.Factory.StartNew(
                    () => members.Run(address, settings.CompId, ended.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            });
            VenueHost.Run(settings, demo, stop);
            return demo.Summary(folder.FullName);
        }
        finally
        {
            ended.Cancel();
            folder.Delete(recursive: true);
            trading.GetAwaiter().GetResult();
        }
    }

    public void Notice(string text)
    {
        // Logons and logouts of the simulated members would only crowd the view.
    }

    public void Listening(IPEndPoint address, VenueState state)
    {
        _state = state;
        _listening(address);
    }

    public void Journalled(List<Entry> entries)
    {
        foreach (var entry in entries)
        {
            if (entry is Trade trade)
            {
                _show($"trade   {trade.Quantity} {trade.Contract} at {trade.Price}");
            }
            else if (entry is Posting { Kind: PostingKind.Payout } payout)
            {
                _payouts++;
                var position = $"{(payout.Quantity > 0 ? "long" : "short")} {Math.Abs(payout.Quantity)} {payout.Contract}";
                _show($"payout  ${payout.Amount:N2} to {payout.Account}, {position}");
            }
        }
    }

    private List<string> Summary(string journal)
    {
        var (state, accounts) = (_state!, _state!.House.Accounts);
        var times = MakerTime.Of(StepLog.ReadAll(journal, Notice), Period.Always, byContract: false).ToLookup(time => time.Account);
        return
        [
            $"Venue: simulated members made {state.Counts.Trades:N0} trades over FIX, and were paid on {_payouts:N0} positions.",
            .. TextTable.Lines(
                accounts.Select(RowOf).Prepend(["Account", "Deposited", "Cash", "Positions", "Quoting met"]), 1, 2, 3, 4).Select(line => $"  {line}"),
            $"  Cash of ${accounts.Sum(account => account.Cash):N2} and ${state.House.Held:N2} behind open positions, "
                + $"against ${accounts.Sum(account => account.Profile.Funding):N2} deposited.",
        ];

        string[] RowOf(MemberAccount account) =>
            [account.Name, $"{account.Profile.Funding:N2}", $"{account.Cash:N2}", $"{account.Holdings.Count}", Met([.. times[account.Name]])];

        static string Met(MakerTime[] times) =>
            times is [] ? "" : $"{100 * times.Sum(time => time.Met * time.OpenSeconds) / times.Sum(time => time.OpenSeconds):0}%";
    }
}
