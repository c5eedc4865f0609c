using System.Runtime.CompilerServices;
using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Engine.Indexing;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Benchmarks.Scaling;

/// <summary>
/// Quotes for some copies of EUR/USD, each with its weekly brackets, in random order. Each underlying gets ten quotes a second
/// however many there are, so the work for a tick is the same and only the memory that it ranges over differs.
/// </summary>
internal sealed class EngineWork
{
    public const int BatchLength = 512;

    private const int QuotesPerSecond = 10;
    private const long Point = 10_000;

    private readonly TickEngine _engine;
    private readonly Input[] _batch = new Input[BatchLength];
    private readonly Random _random = new(1);
    private readonly int[] _points;
    private readonly long _stepNanos;
    private Timestamp _time = Timestamp.Parse("2014-05-05T00:00:00Z");
    private Counter _counter;

    /// <param name="underlyings">How many copies.</param>
    /// <param name="farBrackets">More brackets for the first copy, whose barriers are never reached.</param>
    public EngineWork(int underlyings, int farBrackets = 0)
    {
        var names = Enumerable.Range(0, underlyings).Select(each => $"U{each}").ToArray();
        var rules = string.Concat(names.Select(name => $"[underlying.{name}]\nlike = \"EUR/USD\"\n"));
        rules += string.Concat(Enumerable.Range(2, farBrackets).Select(ceiling =>
            $"[[contract]]\nunderlying = 'U0'\nkind = 'touch-bracket'\nfloor = 0.1\nceiling = {ceiling}\nexpires = 2099-01-01T00:00:00\n"));
        _engine = new EngineSetup(RulesText.With(rules, "copies"), asOf: null, new EngineOptions { Underlyings = names }).Build();
        (_points, _stepNanos) = (new int[underlyings], Timestamp.NanosPerSecond / QuotesPerSecond / underlyings);
        foreach (var (number, name) in names.Index())
        {
            _engine.Apply(new Input(new InstrumentDefinition(number, new Symbol(name))), ref _counter);
        }
    }

    public long Samples => _engine.Counters[TickDisposition.Sample];

    public long Events => _counter.Events;

    /// <summary>Makes the next batch of quotes.</summary>
    public void Prepare()
    {
        foreach (ref var input in _batch.AsSpan())
        {
            var (instrument, toss) = (_random.Next(_points.Length), _random.Next(40));
            _points[instrument] += (toss % 8) switch { 0 => -1, 1 => 1, _ => 0 };
            var bid = new Price((138_700 + _points[instrument] + (toss / 8)) * Point);
            input = new Input(Tick.Quote(_time = _time.AddNanos(_stepNanos), instrument, bid, bid + new Price(12 * Point)));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Apply()
    {
        for (var at = 0; at < _batch.Length; at++)
        {
            _engine.Prefetch(_batch, at);
            _engine.Apply(_batch[at], ref _counter);
        }
    }

    private struct Counter : IEventSink
    {
        public long Events;

        public void Accept(in EngineEvent engineEvent) => Events++;
    }
}
