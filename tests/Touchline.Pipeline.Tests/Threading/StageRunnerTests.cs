using System.Globalization;
using Touchline.Market;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline.Tests.Threading;

public sealed class StageRunnerTests
{
    private const int Patience = 120_000;

    private static readonly int[] Cores = Affinity.AllowedCores();

    public static TheoryData<string, string> Layouts => new()
    {
        { "aaa", "spin" },
        { "aaa", "block" },
        { "aab", "yield" },
        { "aab", "block" },
        { "abb", "block" },
        { "aba", "block" },
        { "ab-", "block" },
        { "---", "yield" },
    };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Full_rings_hold_the_producer_back_and_lose_nothing(string layout, string wait)
    {
        using var line = new Line(count: 2_000, layout, Words<WaitMode>.Find(wait)!.Value);

        line.Run();

        Assert.Equal(Enumerable.Range(0, 2_000).SelectMany(number => new long[] { number, number, number }), line.Last.Seen);
        Assert.True(line.FirstRing.TimesFull > 0);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_failing_stage_stops_an_endless_producer_with_its_cause(string layout, string wait)
    {
        using var line = new Line(count: long.MaxValue, layout, Words<WaitMode>.Find(wait)!.Value, failAt: 100);

        var failure = Assert.Throws<InvalidOperationException>(line.Run);

        Assert.Equal("the last stage failed with ArithmeticException: unlucky", failure.Message);
    }

    [FactNeeding(Needs.TwoCores)]
    public void Each_stage_runs_on_the_core_asked_for()
    {
        using var line = new Line(count: 100, "bab", WaitMode.Block);

        line.Run();

        Assert.Equal($"{Cores[^1]} {Cores[0]} {Cores[^1]}", $"{line.First.Cores} {line.Middle.Cores} {line.Last.Cores}");
        Assert.Same(line.First.Worker, line.Last.Worker);
    }

    [Fact]
    public void A_core_that_does_not_exist_is_refused_before_anything_runs()
    {
        using var line = new Line(count: 100, "aa!", WaitMode.Block);

        Assert.Contains("cannot pin a thread to core 1023", Assert.Throws<IOException>(line.Run).Message);
        Assert.Empty(line.Last.Seen);
    }

    [Theory]
    [InlineData(new[] { 5 }, "feed=5,engine=5,output=5 Block")]
    [InlineData(new[] { 0, 1 }, "feed=1,engine=1,output=1 Block")]
    [InlineData(new[] { 0, 1, 2 }, "feed=1,engine=1,output=2 Spin")]
    [InlineData(new[] { 0, 1, 2, 3, 8, 9 }, "feed=3,engine=8,output=9 Spin")]
    public void The_default_placement_suits_the_cores_found(int[] cores, string expected) =>
        Assert.Equal(expected, $"{Placement.For(cores)} {Placement.For(cores).Wait}");

    /// <summary>Three stages over tiny rings: one counts, one triples, one collects.</summary>
    private sealed class Line : IDisposable
    {
        private readonly Ring<long> _secondRing = new(2);
        private readonly StageRunner _runner;

        public Line(long count, string layout, WaitMode wait, long failAt = -1)
        {
            First = new Counter(FirstRing, count);
            Middle = new Relay("middle", FirstRing, _secondRing, failAt: -1);
            Last = new Relay("last", _secondRing, null, failAt);
            FirstRing.Connect(First, Middle);
            _secondRing.Connect(Middle, Last);
            _runner = new StageRunner(wait, (First, Core(layout[0])), (Middle, Core(layout[1])), (Last, Core(layout[2])));
        }

        public Ring<long> FirstRing { get; } = new(8);

        public Counter First { get; }

        public Relay Middle { get; }

        public Relay Last { get; }

        public void Run()
        {
            _runner.Place();
            _runner.Start();
            Assert.True(_runner.Join(Patience));
            _runner.ThrowIfFailed();
        }

        public void Dispose()
        {
            _runner.Dispose();
            FirstRing.Dispose();
            _secondRing.Dispose();
        }

        private static int? Core(char letter) => letter switch { 'a' => Cores[0], 'b' => Cores[^1], '!' => 1023, _ => null };
    }

    private abstract class Witness(string name) : Stage(name)
    {
        public string? Cores { get; private set; }

        protected void NoteCores() => Cores ??= File.ReadLines("/proc/thread-self/status")
            .Single(line => line.StartsWith("Cpus_allowed_list", false, CultureInfo.InvariantCulture))
            .Split('\t')[1];
    }

    private sealed class Counter(Ring<long> ring, long count) : Witness("first")
    {
        private long _next;

        public override bool HasWork => true;

        public override bool Poll()
        {
            NoteCores();

            // More than the ring holds, and published only at the end.
            for (var i = 0; i < 20 && _next < count; i++)
            {
                ring.Claim() = _next++;
            }

            ring.Publish();
            if (_next == count || Worker.IsStopping)
            {
                Worker.Finish(this);
            }

            return true;
        }
    }

    private sealed class Relay(string name, Ring<long> from, Ring<long>? to, long failAt) : Witness(name)
    {
        public List<long> Seen { get; } = [];

        public override bool HasWork => from.HasNews;

        public override bool Poll()
        {
            NoteCores();
            var (first, last) = from.Waiting;
            for (var sequence = first; sequence <= last; sequence++)
            {
                Seen.Add(from[sequence] == failAt ? throw new ArithmeticException("unlucky") : from[sequence]);
                for (var copy = 0; to is not null && copy < 3; copy++)
                {
                    to.Claim() = from[sequence];
                }
            }

            to?.Publish();
            from.Release(last);
            if (from.IsExhausted)
            {
                Worker.Finish(this);
            }

            return first <= last;
        }
    }
}
