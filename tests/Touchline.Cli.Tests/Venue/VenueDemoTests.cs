using System.Globalization;
using System.Text.RegularExpressions;
using Touchline.Engine;
using Touchline.Gateway.Simulation;
using Touchline.Gateway.Tests.Support;

namespace Touchline.Cli.Tests.Venue;

public sealed class VenueDemoTests
{
    [Fact]
    public async Task Simulated_members_trade_a_bracket_and_are_paid_when_it_is_touched_and_a_guest_can_join()
    {
        using var scratch = new Scratch();
        using var processor = new StandInProcessor(scratch.PathOf("ticks"), Listed.Bracket);
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        List<string> lines = [];
        Task<FixText>? guest = null;

        var summary = VenueDemo.Run(scratch.PathOf("ticks"), Show, Join, stop.Token);

        (await guest!).Has("901=10000");
        Assert.StartsWith("payout", lines[^1]);
        Assert.Equal("  Cash of $2,160,000.00 and $0.00 behind open positions, against $2,160,000.00 deposited.", summary[^1]);

        void Join(string line)
        {
            var login = Regex.Match(line, @"TOUCHLINE on 127\.0\.0\.1:(\d+) .* as (\w+), password (\w+)$").Groups;
            guest = Task.Run(() =>
            {
                using var client = new FixClient(login[2].Value, login[3].Value).LogOn(int.Parse(login[1].Value, CultureInfo.InvariantCulture));
                return client.Ask("BB", "909=f");
            });
        }

        void Show(string line)
        {
            lines.Add(line);
            if (lines.Count == 9)
            {
                processor.Publish(Listed.Bracket.Event(EventType.Touched), Listed.Bracket.Settled("1.125", 250, 0));
            }

            if (line.StartsWith("payout", StringComparison.Ordinal))
            {
                guest!.Wait();
                stop.Cancel();
            }
        }
    }
}
