using Touchline.Engine;
using Touchline.Gateway.Simulation;
using Touchline.Gateway.Tests.Support;

namespace Touchline.Cli.Tests.Venue;

public sealed class VenueDemoTests
{
    [Fact]
    public void Simulated_members_trade_a_bracket_and_are_paid_when_it_is_changed()
    {
        using var scratch = new Scratch();
        using var processor = new StandInProcessor(scratch.PathOf("ticks"), Listed.Bracket);
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        List<string> lines = [];

        var summary = VenueDemo.Run(scratch.PathOf("ticks"), Show, stop.Token);

        Assert.StartsWith("payout", lines[^1]);
        Assert.Equal("  Cash of $2,150,000.00 and $0.00 behind open positions, against $2,150,000.00 deposited.", summary[^1]);

        void Show(string line)
        {
            lines.Add(line);
            if (lines.Count == 9)
            {
                processor.Publish(Listed.Bracket.Event(EventType.Touched), Listed.Bracket.Settled("1.125", 250, 0));
            }

            if (line.StartsWith("payout", StringComparison.Ordinal))
            {
                stop.Cancel();
            }
        }
    }
}
