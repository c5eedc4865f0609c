using System.Net;
using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Embedding;
using Touchline.Pipeline.Live;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;
using Touchline.Simulation;

namespace Touchline.Pipeline.Tests.Live;

public sealed class LiveProcessorTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly ScriptedSource _source = new(seconds: 400);
    private readonly List<EngineEvent> _seen = [];

    private JournalSettings Journal => new(_scratch.PathOf("journal")) { SegmentBytes = 1 << 20, Sync = JournalSync.Never };

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_handler_gets_the_bare_engines_events_each_already_in_the_journal(bool hasOwnThread)
    {
        var placement = new Placement(null, hasOwnThread ? Affinity.AllowedCores()[0] : null, null, WaitMode.Block);
        using var follower = new EventFollower(Journal.Folder);
        using var processor = new LiveProcessor(_source.Options with { Journal = Journal, Placement = placement }, new Handler((each, _) =>
        {
            Assert.True(follower.TryRead(out var stored) && stored.Seq == each.Seq);
            _seen.Add(each);
        }));

        _source.RunToTheEnd(processor);

        Assert.Contains(_seen, each => each.Type == EventType.Touched);
        Assert.Equal(Lines(_source.Expected()), Lines(_seen));
        Assert.Equal([_seen.Count, _seen.Count], [processor.ReadCounters()["events_published"].Value, processor.ReadLatencies()["receipt-to-event"].Count]);
        Assert.Empty(processor.Warnings());
    }

    [Theory]
    [InlineData(FeedClock.System)]
    [InlineData(FeedClock.Feed)]
    public void The_warm_ups_market_reaches_the_engine_and_its_triggers_on_either_clock(FeedClock clock)
    {
        var (touches, deadline) = (new TouchCounter(), Uptime.After(TimeSpan.FromMinutes(1)));
        var real = new LiveParts([], new FeedSettings { Clock = clock }, EngineSetup.Standard.Build(), null, new Placement(null, null, null, WaitMode.Block));

        WarmUp.Run(real, TimeSpan.FromMinutes(2), indicative: false, _ => touches, isStopping: () => touches.Count > 0 || Uptime.Nanos > deadline);

        Assert.NotEqual(0, touches.Count);
    }

    [Fact]
    public void The_warm_up_is_never_shown_to_the_handler()
    {
        using var processor = new LiveProcessor(_source.Options with { WarmUp = TimeSpan.FromMilliseconds(300) }, new Handler((each, _) => _seen.Add(each)));

        _source.RunToTheEnd(processor);

        Assert.Equal(Lines(_source.Expected()), Lines(_seen));
    }

    [Fact]
    public void The_indicative_value_is_that_of_the_last_tick()
    {
        var read = new List<EngineEvent>();
        using var processor = new LiveProcessor(_source.Options with { Engine = new() { Indicative = true } }, new Handler((each, engine) =>
        {
            Assert.False(engine.TryGetIndicative(new Symbol("CL"), out _));
            if (each.Type == EventType.Indicative && engine.TryGetIndicative(each.Underlying, out var indicative))
            {
                read.Add(indicative);
            }
        }));

        _source.RunToTheEnd(processor);

        Assert.Equal(Lines(_source.Expected(indicative: true).Where(each => each.Type == EventType.Indicative)), Lines(read));
    }

    [Fact]
    public void Barriers_are_reached_as_a_plain_list_says_and_change_nothing_in_the_journal()
    {
        var (actual, added) = (new BarrierGame(), 0L);
        using (var processor = new LiveProcessor(_source.Options with { Journal = Journal }, new Handler((_, _) => { })
        {
            Started = engine => BarrierGame.Open((pair, side, level) => actual.Held.Add(engine.AddBarrier(pair, side, level))),
            Reached = (barrier, cause, engine) => actual.Move(barrier, cause, engine.AddBarrier, gone => engine.RemoveBarrier(gone)),
        }))
        {
            _source.RunToTheEnd(processor);
        }

        var (expected, waiting) = (new BarrierGame(), new List<PriceBarrier>());
        BarrierGame.Open((pair, side, level) => expected.Held.Add(Add(pair, side, level)));
        foreach (var value in _source.Expected(indicative: true).Where(each => each.Type is EventType.Indicative or EventType.Index))
        {
            foreach (var barrier in waiting.FindAll(each => each.Underlying == value.Underlying && IsReached(each, value.Value)).Where(waiting.Remove))
            {
                expected.Move(barrier, value, Add, waiting.Remove);
            }
        }

        Assert.True(expected.Moves.Count > 300);
        Assert.Equal(expected.Moves, actual.Moves);
        Assert.Equal(Lines(_source.Expected()), Lines(Stored()));

        static bool IsReached(PriceBarrier barrier, Price value) => barrier.Side == BarrierSide.Floor ? value <= barrier.Level : value >= barrier.Level;

        PriceBarrier Add(Symbol pair, BarrierSide side, Price level)
        {
            waiting.Add(new(++added, pair, side, level));
            return waiting[^1];
        }
    }

    [Fact]
    public void A_source_a_handler_and_its_barriers_allocate_nothing()
    {
        var (before, after, reached) = (0L, -1L, 0);
        using var processor = new LiveProcessor(_source.Options with { Journal = Journal }, new Handler((each, engine) =>
        {
            (before, after) = (each.Seq <= 400 ? Heap.AllocatedByThisThread() : before, Heap.AllocatedByThisThread());
            if (engine.TryGetIndicative(each.Underlying, out var indicative))
            {
                engine.RemoveBarrier(engine.AddBarrier(each.Underlying, BarrierSide.Floor, default));
                engine.AddBarrier(each.Underlying, BarrierSide.Ceiling, indicative.Value);
            }
        })
        { Reached = (_, _, _) => reached++ });

        _source.RunToTheEnd(processor);

        Assert.True(reached > 100);
        Assert.Equal(before, after);
    }

    [Fact]
    public void On_the_system_clock_a_sources_quiet_seconds_close_and_a_restart_flags_the_downtime()
    {
        var rules = Rules.Parse("[underlying.\"EUR/USD\"]\nweekends = true\n");
        EngineEvent FirstIndex(int quotes)
        {
            var first = new TaskCompletionSource<EngineEvent>();
            var options = _source.Options with { Source = new Burst(quotes), Feed = new(), Rules = rules, Journal = Journal };
            using var processor = new LiveProcessor(options, new Handler((each, _) => first.TrySetResult(each)));
            processor.Start();
            ScriptedSource.Await(() => first.Task.IsCompleted);
            return first.Task.Result;
        }

        Assert.True(FirstIndex(quotes: 20) is { Type: EventType.Index, Flags: IndexWarnings.None });
        Assert.True(FirstIndex(quotes: 0).Flags.HasFlag(IndexWarnings.Gap));
    }

    [Fact]
    public void On_the_system_clock_a_tick_from_the_future_closes_no_second()
    {
        var rules = Rules.Parse("[underlying.\"EUR/USD\"]\nweekends = true\n");
        var options = _source.Options with { Source = new Burst(20, lastLeadNanos: 3600 * Timestamp.NanosPerSecond), Feed = new(), Rules = rules };
        using var processor = new LiveProcessor(options, new Handler((each, _) => _seen.Add(each)));

        processor.Start();
        ScriptedSource.Await(() => _seen.Count > 0);
        processor.Stop();
        processor.Wait();

        Assert.Equal(1, processor.ReadCounters()["source_future_ticks"].Value);
        Assert.All(_seen, each => Assert.True(each.Time <= WallClock.Now));
        Assert.True(_seen.First(each => each.Type == EventType.Index).Flags.HasFlag(IndexWarnings.Gap));
    }

    [Fact]
    public void A_source_and_a_socket_feed_one_engine()
    {
        var options = _source.Options with { Listen = [new Subscription(new IPEndPoint(IPAddress.Loopback, 0))] };
        using var processor = new LiveProcessor(options, new Handler((each, _) => _seen.Add(each)));
        SendCrudeOil(processor);

        _source.RunToTheEnd(processor);

        Assert.Contains(_seen, each => $"{each.Underlying}" == "CL");
        Assert.Equal(_source.Expected().Select(each => each.Value), _seen.Where(each => $"{each.Underlying}" != "CL").Select(each => each.Value));
    }

    [Fact]
    public void A_standby_applies_what_it_is_given_and_reads_its_socket_only_once_it_takes_over()
    {
        var options = _source.Options with { Source = null, Listen = [new Subscription(new IPEndPoint(IPAddress.Loopback, 0))], StandsBy = true };
        using var processor = new LiveProcessor(options, new Handler((each, _) => _seen.Add(each)));
        SendCrudeOil(processor);
        processor.Start();

        processor.BetweenPackets(stage => stage.Apply([Input.HealthChange(default, channel: 7, FeedHealth.Reset)]));
        Assert.Equal(7, Assert.Single(_seen).Channel);

        processor.StartFeed();
        processor.Stop();
        processor.Wait();
        Assert.Contains(_seen, each => each.Type == EventType.Index);
        Assert.Throws<IOException>(() => processor.BetweenPackets(_ => { }));
    }

    [Fact]
    public void What_a_handler_throws_stops_the_processor_and_comes_out_of_Wait()
    {
        using var processor = new LiveProcessor(
            _source.Options, new Handler((_, engine) => engine.AddBarrier(new Symbol("eurusd"), BarrierSide.Floor, default)));
        processor.Start();

        var failure = Assert.Throws<InvalidOperationException>(processor.Wait);

        Assert.StartsWith("the engine stage failed with ArgumentException: 'eurusd' is not an underlying", failure.Message);
    }

    [Fact]
    public void The_engine_refuses_other_threads_and_the_processor_refuses_to_wait_on_its_own()
    {
        var (kept, processor, refusal) = (default(LiveEngine), default(LiveProcessor), default(Exception));
        using (processor = new LiveProcessor(
            _source.Options, new Handler((_, engine) => (kept, refusal) = (engine, refusal ?? Record.Exception(processor!.Wait)))))
        {
            _source.RunToTheEnd(processor);
        }

        Assert.IsType<InvalidOperationException>(refusal);
        Assert.Throws<InvalidOperationException>(() => kept!.AddBarrier(ScriptedSource.Euro, BarrierSide.Floor, default));
    }

    [Fact]
    public void A_fault_in_housekeeping_closes_nothing_under_a_running_stage()
    {
        using var blocked = new BlockedStream();
        using var release = new ManualResetEventSlim();
        var options = _source.Options with
        {
            Journal = Journal,
            Print = new PrintSettings { Stream = blocked, ReportedLag = TimeSpan.Zero },
            Notify = line => _ = line.StartsWith("warning", StringComparison.Ordinal) ? throw new ArithmeticException("unlucky") : 0,
        };
        var processor = new LiveProcessor(options, new Handler((each, _) =>
        {
            release.Wait(each.Seq == 100 ? Timeout.Infinite : 0);
            _seen.Add(each);
        }));
        processor.Start();
        ScriptedSource.Await(() => processor.Stages.Runner.HasFailed && _seen.Count == 99);
        blocked.Open();

        // The engine's thread is inside the handler, so Dispose must leave the journal open.
        var disposing = new Thread(processor.Dispose);
        disposing.Start();
        disposing.Join(300);
        Assert.Throws<InputException>(() => new LiveProcessor(options));
        release.Set();
        disposing.Join();

        Assert.Equal("housekeeping failed with ArithmeticException: unlucky", Assert.Throws<InvalidOperationException>(processor.Wait).Message);
        Assert.Equal(Lines(_source.Expected().Take(_seen.Count)), Lines(Stored()));
    }

    [Fact]
    public void A_start_that_fails_leaves_no_thread_and_frees_the_journal()
    {
        var options = _source.Options with { Journal = Journal };
        using (var processor = new LiveProcessor(options with { Notify = _ => throw new IOException("closed") }, new Handler((each, _) => _seen.Add(each))))
        {
            Assert.Throws<IOException>(processor.Start);
        }

        Assert.Empty(_seen);
        new LiveProcessor(options).Dispose();
    }

    [Fact]
    public void Options_that_do_not_fit_are_refused()
    {
        var address = new IPEndPoint(IPAddress.Loopback, 14310);
        LiveOptions[] wrong =
        [
            new(),
            _source.Options with { Placement = new(-1, 0, 0, WaitMode.Block) },
            _source.Options with { Mold = new(address) { Requests = address } },
            new() { Listen = [new(address), new(address) { Line = FeedLine.Snapshot }] },
            new() { Listen = [new(new IPEndPoint(IPAddress.IPv6Loopback, 14310))] },
        ];

        Assert.All(wrong, options => Assert.Throws<ArgumentException>(options.Validate));
    }

    private static List<string> Lines(IEnumerable<EngineEvent> events) => [.. events.Select(each => EventWriter.ToJson(each))];

    private static void SendCrudeOil(LiveProcessor processor)
    {
        using var socket = new UdpSender(processor.EndPoints[0]);
        var market = new MarketSender(new SimulationSettings(Timestamp.Parse("2024-03-05T17:00:00Z")) { Underlyings = ["CL"], TicksPerSecond = 20 }, socket);
        for (var i = 0; i < 100; i++)
        {
            market.SendTick();
        }
    }

    private IEnumerable<EngineEvent> Stored()
    {
        using var follower = new EventFollower(Journal.Folder);
        while (follower.TryRead(out var stored))
        {
            yield return stored;
        }
    }

    /// <summary>Answers each barrier that is reached by adding some near the value, and now and then by removing one.</summary>
    private sealed class BarrierGame
    {
        private readonly Random _random = new(3);

        public List<PriceBarrier> Held { get; } = [];

        public List<string> Moves { get; } = [];

        public static void Open(Action<Symbol, BarrierSide, Price> add)
        {
            add(ScriptedSource.Euro, BarrierSide.Ceiling, Price.Parse("1.085"));
            add(ScriptedSource.Pound, BarrierSide.Floor, Price.Parse("1.3"));
        }

        public void Move(PriceBarrier barrier, EngineEvent cause, Func<Symbol, BarrierSide, Price, PriceBarrier> add, Func<PriceBarrier, bool> remove)
        {
            if (Held.Count < 2000)
            {
                Held.Add(add(cause.Underlying, BarrierSide.Floor, new Price(cause.Value.Nanos - (_random.Next(-1, 40) * 50_000L))));
                Held.Add(add(cause.Underlying, BarrierSide.Ceiling, new Price(cause.Value.Nanos + (_random.Next(-1, 40) * 50_000L))));
            }

            var removed = remove(Held[_random.Next(Held.Count)]);
            Moves.Add($"{barrier} {cause.Type} {cause.Time} {cause.Value} {removed}");
        }
    }

    private sealed class Burst(int quotes, long lastLeadNanos = 0) : ITickSource
    {
        public bool Poll(TickWriter ticks)
        {
            var (now, hasQuotes) = (WallClock.Now, quotes > 0);
            for (; quotes > 0; quotes--)
            {
                ticks.Quote(ScriptedSource.Euro, now.AddNanos(quotes == 1 ? lastLeadNanos : 0), Price.Parse("1.08"), Price.Parse("1.0801"));
            }

            return hasQuotes;
        }
    }

    private sealed class TouchCounter : IEventOutput
    {
        public int Count { get; private set; }

        public void Accept(in EngineEvent engineEvent) => Count += engineEvent.Type == EventType.Touched ? 1 : 0;

        public void Flush()
        {
        }
    }
}
