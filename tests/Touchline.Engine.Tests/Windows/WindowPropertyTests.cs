using System.Numerics;
using Touchline.Engine.Windows;
using Touchline.Market;

namespace Touchline.Engine.Tests.Windows;

public sealed class WindowPropertyTests
{
    private const long Second = Timestamp.NanosPerSecond;
    private const long Largest = 2_000_000_000_000_000_000;

    public static TheoryData<string> Markets => ["ties", "walk", "around zero", "distinct", "rising", "falling", "two camps", "dear", "extreme"];

    [Theory]
    [MemberData(nameof(Markets))]
    public void AgreesWithSortingEverything(string market)
    {
        var branches = new HashSet<bool>();
        for (var seed = 0; seed < 8; seed++)
        {
            var run = new Run(market, seed);
            for (var step = 0; step < 700; step++)
            {
                run.Step();
                run.Check();
                branches.Add(run.Window.IsWithinSpan);
            }
        }

        Assert.Equal(2, branches.Count);
    }

    [Theory]
    [MemberData(nameof(Markets))]
    public void AgreesThroughBurstsOfThousandsAndTheSilenceAfter(string market)
    {
        var run = new Run(market, seed: 100);
        for (var burst = 0; burst < 6; burst++)
        {
            for (var tick = 0; tick < 4000; tick++)
            {
                run.Add(afterNanos: Second / (100 << (burst % 3)));
                _ = run.Window.Mean(1);
                if (tick % 997 == 0)
                {
                    run.Check();
                }
            }

            run.Wait(burst % 2 == 0 ? 7 * Second : 60 * Second);
            run.Check();
        }
    }

    private sealed class Run
    {
        private readonly string _market;
        private readonly Random _random;
        private readonly int _minimum;
        private readonly int _trimPercent;
        private readonly NaiveWindow _twin;
        private long _now = 1000 * Second;
        private long _walk;
        private long _samples;
        private long _pace = Second;
        private long _nextBust;

        public Run(string market, int seed)
        {
            (_market, _random) = (market, new Random(seed));
            (_minimum, _trimPercent) = (seed % 4) switch { 0 => (25, 20), 1 => (10, 30), 2 => (1, 0), _ => (40, 49) };
            _twin = new NaiveWindow(_minimum, _trimPercent);
            Window = new SampleWindow(_minimum, _trimPercent);
        }

        public SampleWindow Window { get; private set; }

        /// <summary>Under the currencies' rule three fills share an id.</summary>
        private long TradeId => 1000 + (_samples / (_minimum == 10 ? 3 : 1));

        private Timestamp Start => new(_now - (10 * Second));

        public void Step()
        {
            switch (_random.Next(100))
            {
                case < 2: _pace = _random.GetItems([1, Second / 50, Second / 3, 3 * Second], 1)[0]; break;
                case < 3: Wait(_random.NextInt64(30 * Second)); break;
                case < 8: Wait(Second - (_now % Second)); break;
                case < 14: Add(afterNanos: (Second - (_now % Second)) % Second); break;
                case < 17: Amend(); break;
                case < 18: SaveAndLoad(); break;
                default: Add(_random.NextInt64(_pace)); break;
            }
        }

        public void Add(long afterNanos)
        {
            _now += afterNanos;
            _samples++;
            var sample = new Sample(new Timestamp(_now), NextValue(), TradeId);
            Window.Add(sample, _twin.Start = Start);
            _twin.All.Add(sample);
        }

        public void Wait(long nanos)
        {
            _now += nanos;
            Window.Advance(_twin.Start = Start);
        }

        public void Check()
        {
            var samples = _twin.Samples();
            Assert.True(samples.SequenceEqual(Window.ToArray()));
            Assert.Equal(samples.Count >= _minimum, Window.IsReady);
            Assert.Equal(samples.TrueForAll(sample => sample.Time >= _twin.Start), Window.IsWithinSpan);
            Assert.False(Window.HasOverflowed);
            if (samples.Count > 0)
            {
                var unit = _random.GetItems<long>([1, 2, 3, 20_000, 2_000_000_000, 1L << 40], 1)[0];
                Assert.Equal(_twin.Mean(unit), Window.Mean(unit));
                Assert.Equal(_twin.Trim(), ((BigInteger)Window.TrimmedSum(), Window.Count - (2 * Window.Cut)));
            }
        }

        private void Amend()
        {
            var id = TradeId - _random.Next(60);
            var inWindow = _twin.Samples().Exists(sample => sample.TradeId == id);
            if (_samples >= _nextBust && _random.Next(2) == 0)
            {
                Assert.Equal(inWindow, Window.Remove(id));
                _twin.All.RemoveAll(sample => sample.TradeId == id);

                // The window keeps N spare samples, so busts are spaced to leave it some.
                _nextBust = _samples + 3;
                return;
            }

            var value = NextValue();
            Assert.Equal(inWindow, Window.Replace(id, value));
            _twin.All = _twin.All.ConvertAll(sample => sample.TradeId == id ? sample with { Value = value } : sample);
        }

        private void SaveAndLoad()
        {
            using var stream = new MemoryStream();
            using var writer = new BinaryWriter(stream);
            using var reader = new BinaryReader(stream);
            Window.Save(writer);
            stream.Position = 0;
            Window = _random.Next(2) == 0 ? Window : new SampleWindow(_minimum, _trimPercent);
            Window.Load(reader);
        }

        private long NextValue() => _market switch
        {
            "ties" => 5 + _random.Next(3),
            "walk" => 2_774_460_000 + (10_000 * (_walk += _random.Next(-2, 3))),
            "around zero" => _random.Next(-6, 7),
            "distinct" => _random.NextInt64(-1L << 40, 1L << 40),
            "rising" => ++_walk,
            "falling" => --_walk,
            "two camps" => _samples / 300 % 2 == 0 ? _random.Next(1_000_000) : _random.Next(2) * 1_000_000,
            "dear" => Largest - _random.Next(1000),
            _ => _random.GetItems([-Largest, Largest, _random.NextInt64(-Largest, Largest)], 1)[0],
        };
    }
}
