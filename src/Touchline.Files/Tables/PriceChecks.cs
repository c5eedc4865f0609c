using Touchline.Files.Sources;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>
/// Looks at the prices that a table gave for signs that it was misread: two instruments taken as one, sides that should have been carried
/// forward, or unscaled integers. It sees the first ticks, and then one batch in 64, so that it costs a replay nothing.
/// </summary>
internal sealed class PriceChecks(string name, ReadOptions options)
{
    private const int FirstTicks = 4096, BatchesPerLook = 64, MostInstruments = 256;

    private readonly Levels?[] _levels = new Levels?[MostInstruments];
    private readonly HashSet<string> _said = [];
    private long _ticks, _batches, _bidsOnly, _asksOnly, _quotes, _largeAndWhole;

    public void Add(ReadOnlySpan<Input> batch)
    {
        var isStart = _ticks < FirstTicks;
        foreach (ref readonly var input in isStart || ++_batches % BatchesPerLook == 0 ? batch : [])
        {
            if (input.Kind == InputKind.Tick)
            {
                Add(input.Tick);
            }
        }

        if (isStart && _ticks >= FirstTicks)
        {
            Report();
        }
    }

    /// <summary>Gives each warning that is due and has not been given.</summary>
    public void Report()
    {
        if (Array.Find(_levels, each => each is { AreTwo: true }) is { } two)
        {
            Warn(
                "instruments",
                $"the prices jump back and forth between about {two.Example.Low} and {two.Example.High}, as if two instruments were read as one. "
                + "If a column tells them apart, name it with --columns symbol=HEADING or expiry=HEADING.");
        }

        if (_bidsOnly > 0 && _asksOnly > 0 && 2 * (_bidsOnly + _asksOnly) > _quotes && options.EmptySide is null)
        {
            Warn("sides", "most quotes have only a bid or only an ask. If an empty side is unchanged, give --empty-side unchanged.");
        }

        if (_ticks > 0 && _largeAndWhole == _ticks && options.Text.PriceScale is null)
        {
            Warn("scale", "the prices are all large whole numbers. If they are scaled, give the factor with --price-scale, such as 0.00001; if not, 1.");
        }
    }

    private void Add(in Tick tick)
    {
        var isQuote = tick.Kind == TickKind.Quote;
        var price = tick.Price.IsNone ? tick.Ask : tick.Price;
        _ticks++;
        _quotes += isQuote ? 1 : 0;
        _bidsOnly += isQuote && !tick.Bid.IsNone && tick.Ask.IsNone ? 1 : 0;
        _asksOnly += isQuote && tick.Bid.IsNone && !tick.Ask.IsNone ? 1 : 0;
        _largeAndWhole += price.Nanos >= 1000 * Price.Scale && price.Nanos % Price.Scale == 0 ? 1 : 0;
        if (tick.Instrument < MostInstruments && !tick.Price.IsNone && tick.Price.Nanos != 0)
        {
            (_levels[tick.Instrument] ??= new Levels()).Add(tick.Price.Nanos);
        }
    }

    private void Warn(string topic, string text)
    {
        if (_said.Add(topic))
        {
            options.Notice($"warning: {name}: {text}");
        }
    }

    /// <summary>Counts the jumps of one instrument's price that land close to where the jump before started.</summary>
    private sealed class Levels
    {
        private long _last, _beforeJump, _count, _returns, _smallestMove = long.MaxValue;

        public (Price Low, Price High) Example { get; private set; }

        /// <summary>A bounce between a wide bid and ask also returns, but is only one or two of the smallest move.</summary>
        public bool AreTwo => _returns >= 2 && _returns * 50 >= _count
            && (Example.High - Example.Low).Nanos is var jump && (jump / 10 >= _smallestMove || jump > Math.Abs(Example.High.Nanos) / 10);

        public void Add(long price)
        {
            var move = Math.Abs(price - _last);
            if (_count++ > 0 && move > Math.Abs(price) / 300)
            {
                if (Math.Abs(price - _beforeJump) < move / 4)
                {
                    (_returns, Example) = (_returns + 1, (new Price(Math.Min(price, _last)), new Price(Math.Max(price, _last))));
                    NoteMove(Math.Abs(price - _beforeJump));
                }

                _beforeJump = _last;
            }

            NoteMove(move);
            _last = price;
        }

        private void NoteMove(long move) => _smallestMove = move > 0 ? Math.Min(_smallestMove, move) : _smallestMove;
    }
}
