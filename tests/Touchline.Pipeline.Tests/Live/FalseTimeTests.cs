using System.Collections.Concurrent;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Pipeline.Embedding;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Tests.Live;

public sealed class FalseTimeTests
{
    [Fact]
    public void On_the_system_clock_a_sources_tick_a_day_ahead_is_dropped_and_flags_a_gap()
    {
        var (source, values) = (new OneTickAhead(), new ConcurrentQueue<EngineEvent>());
        var options =
            new LiveOptions { Source = source, Rules = Rules.Parse("underlying.'EUR/USD'.weekends = true"), WarmUp = TimeSpan.Zero, Notify = _ => { } };
        using var processor = new LiveProcessor(options, new Handler((each, _) => values.Enqueue(each)));

        processor.Start();
        ScriptedSource.Await(() => values.Any(each => each.Type == EventType.Index && each.Flags == IndexWarnings.Gap));
        processor.Stop();
        processor.Wait();

        Assert.Equal(1, source.Dropped);
        Assert.All(values, each => Assert.True(each.Time <= WallClock.Now));
    }

    private sealed class OneTickAhead : ITickSource
    {
        public long? Dropped { get; private set; }

        public bool Poll(TickWriter ticks)
        {
            for (var at = 0; at <= 10 && Dropped is null; at++)
            {
                ticks.Quote(ScriptedSource.Euro, WallClock.Now.AddNanos(at / 10 * Timestamp.NanosPerDay), Price.Parse("1.1"), Price.Parse("1.1"));
            }

            Dropped = ticks.DroppedAhead;
            return false;
        }
    }
}
