using System.Globalization;
using static Touchline.Venue.Cause;
using static Touchline.Venue.VenueEventType;

namespace Touchline.Venue.Tests;

public sealed class TwinTests
{
    private const int CommandsPerSeed = 2_500, CommandsPerAudit = 100;

    /// <summary>For each exchange.</summary>
    private static readonly int Commands = int.Parse(Environment.GetEnvironmentVariable("TOUCHLINE_TWIN_COMMANDS")
        ?? "500000", CultureInfo.InvariantCulture);

    [Fact]
    public void Random_Nadex_commands_give_the_events_of_the_naive_twin() => Run(
        Exchange.Nadex,
        (Cancelled, PostOnlyReject), (Repriced, PostOnlyAdjust), (Cancelled, NoRoomToAdjust), (Rejected, NotMarketMaker), (Rejected, Capacity),
        (Cancelled, FillOrKill), (Rejected, CrossedQuote), (Rejected, OffTick), (Replaced, None), (Trade, None));

    [Fact]
    public void Random_NFX_commands_give_the_events_of_the_naive_twin() => Run(
        Exchange.Nfx,
        (Triggered, None), (Cancelled, PriceLimit), (Rejected, PriceLimit), (Cancelled, Cause.SelfMatch), (Cancelled, SessionEnd), (Cancelled, NoMarket),
        (QuotesPulled, QuantityProtection), (Rejected, QuotesFrozen), (Rejected, PreTradeLimit), (CancelRejected, Halted), (Repriced, MarketToLimit),
        (Cancelled, FillOrKill), (Cancelled, MassCancel), (Rejected, Capacity), (Opening, None));

    private static void Run(Exchange exchange, params (VenueEventType, Cause)[] mustOccur)
    {
        HashSet<(VenueEventType, Cause)> seen = [];
        for (var seed = 0; seed < Commands / CommandsPerSeed; seed++)
        {
            var run = new TwinRun(exchange, seed);
            for (var sent = 1; sent <= CommandsPerSeed; sent++)
            {
                if (Record.Exception(sent % CommandsPerAudit == 0 ? (Action)run.Step + run.AuditAndReload : run.Step) is { } failure)
                {
                    Assert.Fail($"Seed {seed}, command {sent}: {failure}");
                }
            }

            seen.UnionWith(run.Seen);
        }

        Assert.Empty(mustOccur.Except(seen));
    }
}
