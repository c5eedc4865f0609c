using System.Globalization;
using Touchline.Market;
using Touchline.Market.Events;
using Xunit.Abstractions;

namespace Touchline.Engine.Tests;

public sealed class EnduranceTests(ITestOutputHelper output)
{
    private const int WarmDays = 7;

    /// <summary>These weeks take in a roll of each future and a clock change. TOUCHLINE_SIMULATED_DAYS=365 runs a year.</summary>
    [Fact]
    public void All_thirteen_underlyings_run_for_weeks_with_no_allocation_and_flat_state()
    {
        var days = int.Parse(Environment.GetEnvironmentVariable("TOUCHLINE_SIMULATED_DAYS") ?? "28", CultureInfo.InvariantCulture);
        var start = Timestamp.Parse("2016-02-14T12:00:00Z");
        var (engine, market, tally) =
            (EngineSetup.Standard.Build(), new RoughMarket(1, start, TimeSpan.FromSeconds(2)), new Tally(new long[16]));
        market.Definitions.ToList().ForEach(definition => engine.Apply(definition, ref tally));
        var state = new MemoryStream(1 << 20);
        using var writer = new BinaryWriter(state);

        Run(WarmDays);
        var (warmState, warmMemory) = (StateBytes(), Environment.WorkingSet);
        var (allocated, largestState) = (Heap.AllocatedByThisThread(), 0L);
        for (var day = 1; day <= days; day++)
        {
            Run(WarmDays + day);
            largestState = Math.Max(largestState, StateBytes());
        }

        Assert.Equal(0, Heap.AllocatedByThisThread() - allocated);
        output.WriteLine(
            $"{engine.LastSeq:N0} events; state {warmState:N0} to at most {largestState:N0} bytes; "
                + $"resident {warmMemory:N0} to {Environment.WorkingSet:N0}");
        Assert.InRange(largestState, warmState / 2, 3 * warmState);
        Assert.InRange(tally[EventType.Listed] - tally[EventType.Settled], 0, 600);
        Assert.True(
            tally[EventType.Listed] > 500 * days && tally[EventType.Touched] > days && tally[EventType.Rolled] >= Math.Max(3, days / 14));

        void Run(int untilDay)
        {
            while (market.Now - start < untilDay * Timestamp.NanosPerDay)
            {
                engine.Apply(market.Next(), ref tally);
            }
        }

        long StateBytes()
        {
            state.Position = 0;
            engine.Save(writer);
            return state.Position;
        }
    }

    private readonly struct Tally(long[] counts) : IEventSink
    {
        public long this[EventType type] => counts[(int)type];

        public void Accept(in EngineEvent engineEvent) => counts[(int)engineEvent.Type]++;
    }
}
