using Touchline.Gateway.Tests.Support;
using Xunit.Abstractions;

namespace Touchline.Cli.Tests.Venue;

public sealed class KillTests(ITestOutputHelper output)
{
    private static readonly string Contract = Listed.CallSpread.Id;

    [Fact]
    public async Task Killed_at_random_points_it_loses_no_acknowledged_order_and_repeats_no_fill()
    {
        var kills = int.TryParse(Environment.GetEnvironmentVariable("TOUCHLINE_VENUE_KILLS"), out var asked) ? asked : 4;
        using var venue = new VenueProcess("journal-segment = \"1MiB\"");
        Trader[] traders = [new("A", seed: 1), new("B", seed: 2), new("MM1", seed: 3)];
        var (random, inFlight) = (new Random(5), 0);
        for (var kill = 0; kill < kills; kill++)
        {
            Resume(venue.Start(), traders);
            var target = traders.Sum(trader => trader.Reports.Count) + random.Next(1, 1_500);
            var trading = traders.Select(trader =>
                Task.Factory.StartNew(trader.TradeUntilCutOff, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)).ToArray();
            SpinWait.SpinUntil(() => traders.Sum(trader => trader.Reports.Count) >= target || trading.Any(task => task.IsCompleted));
            Assert.Equal(128 + 9, venue.Stop("KILL").ExitCode);
            await Task.WhenAll(trading);
            inFlight += traders.Sum(trader => trader.Unanswered);
        }

        Resume(venue.Start(), traders);
        venue.Stop().Succeeded();

        var fills = traders.SelectMany(trader => trader.Reports).Where(report => report[150] == "F").ToLookup(fill => fill[527]!);
        Assert.Distinct(traders.SelectMany(trader => trader.Reports).Select(report => report[17]).OfType<string>());
        Assert.All(fills, sides => Assert.Equal(["1", "2"], sides.Select(side => side[54]).Order()));
        Assert.Equal(
            fills.Select(sides => $"{sides.Key} {sides.First()[32]} {sides.First()[31]}").Order(),
            venue.Report("records", "--emit", "trade").Succeeded().Events
                .Select(trade => $"{trade.GetProperty("trade")} {trade.GetProperty("quantity")} {trade.GetProperty("price")}").Order());
        output.WriteLine(
            $"{kills} kills with {inFlight} requests in flight; {traders.Sum(trader => trader.Sent)} requests, {fills.Count} trades, "
            + $"{traders.Sum(trader => trader.Reports.Count(report => report[43] == "Y"))} reports resent, {Directory.GetFiles(venue.Journal).Length} files.");
        Assert.True(inFlight > 0 && fills.Count > 100);
        Array.ForEach(traders, trader => trader.Client.Dispose());
    }

    private static void Resume(VenueProcess venue, Trader[] traders)
    {
        // Orders that are sent again may fill those of a member who has already caught up.
        Array.ForEach(traders, trader => trader.Client.LogOn(venue.Port).Drain().ForEach(trader.Hear));
        Array.ForEach(traders, trader => trader.Client.Drain().ForEach(trader.Hear));
        Array.ForEach(traders, trader => trader.CompareWithVenue());
    }

    /// <summary>A member who believes only what it has been told.</summary>
    private sealed class Trader(string name, int seed)
    {
        private const int InFlight = 20;

        private readonly Random _random = new(seed);
        private readonly Dictionary<string, FixText> _orders = [];
        private readonly HashSet<string> _unanswered = [];
        private decimal _position, _proceeds;

        public FixClient Client { get; } = new(name);

        public List<FixText> Reports { get; } = [];

        public int Sent { get; private set; }

        public int Unanswered => _unanswered.Count;

        public void TradeUntilCutOff()
        {
            try
            {
                while (true)
                {
                    while (_unanswered.Count < InFlight)
                    {
                        SendOne();
                    }

                    Hear(Client.Next());
                }
            }
            catch (IOException)
            {
                // The venue was killed.
            }
        }

        public void Hear(FixText report)
        {
            Reports.Add(report);
            Assert.True(report[150] == "F" || _unanswered.Remove(report[11]!), $"Answered twice: {report.Text}");
            if (report[150] == "F")
            {
                var bought = report[54] == "1" ? report.Number(32) : -report.Number(32);
                Assert.Equal(_orders[report[37]!].Number(14) + report.Number(32), report.Number(14));
                (_position, _proceeds) = (_position + bought, _proceeds - (bought * (report.Number(31) - 1.1m) * 10_000));
            }

            if (report.Type == "8" && report[150] != "8")
            {
                _orders[report[37]!] = report;
                _ = report[151] == "0" && _orders.Remove(report[37]!);
            }
        }

        public void CompareWithVenue()
        {
            Assert.Empty(_unanswered);
            Client.Send("AF", "584=s|585=7");
            Assert.Equal(
                _orders.Values.Select(Summary).Order(), Client.Drain().Where(status => status[37] != "NONE").Select(Summary).Order());
            Assert.Equal(VenueProcess.Deposit + _proceeds - (100 * Math.Max(0, -_position)), Client.Ask("BB", "909=f").Number(901));
            Client.Send("AN", $"710=p|724=0|453=1|448=me|447=D|452=1|1={name}|581=2|715=20200106|60={FixText.Now}");
            Assert.Equal(_position, Client.Drain().Skip(1).Sum(position => position.Number(704) - position.Number(705)));

            static string Summary(FixText order) => $"{order[37]} {order[11]} {order[54]} {order[44]} {order[14]} {order[151]}";
        }

        private void SendOne()
        {
            var (id, old) = ($"n{++Sent}", _orders.Count > 0 ? _orders.Values.ElementAt(_random.Next(_orders.Count)) : null);
            var (size, price) = (_random.Next(1, 9), $"1.{_random.Next(1045, 1056)}");
            _unanswered.Add(id);
            switch (old is null ? 9 : _random.Next(10))
            {
                case 0:
                    Client.Send("F", $"41={old![11]}|11={id}|55={Contract}|54={old[54]}|38=1|60={FixText.Now}");
                    break;
                case 1:
                    Client.Send("G", $"41={old![11]}|{Client.Terms(Contract, old[54] == "1" ? size : -size, price, id)}");
                    break;
                default:
                    Client.Send("D", Client.Terms(Contract, _random.Next(2) == 0 ? size : -size, price, id));
                    break;
            }
        }
    }
}
