using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Embedding;

internal delegate void InputAction(in Input input);

/// <summary>Takes the ticks of an <see cref="ITickSource"/>. Each is journalled and applied like a packet of its own. Nothing here allocates.</summary>
public sealed class TickWriter
{
    /// <summary>The most symbols that a source may use.</summary>
    public const int MaxSymbols = 16_384;

    /// <summary>The channel that the journal shows for a source's ticks.</summary>
    internal const ushort Channel = Input.AllChannels - 1;

    internal const int MaxFirstInstrument = InstrumentDefinition.MaxInstruments - MaxSymbols;

    private readonly Dictionary<Symbol, int> _instruments = new(MaxSymbols);
    private readonly ITickSource _source;
    private readonly InputAction _submit;
    private readonly int _firstInstrument;
    private readonly long _maxLeadNanos;
    private Timestamp _closedSecond;

    /// <summary>A tick up to this time is not ahead, so the host's clock need not be read for it.</summary>
    private Timestamp _horizon = new(long.MaxValue);
    private int _pollingThreadId;

    /// <param name="source">Whose ticks it takes.</param>
    /// <param name="firstInstrument">The first instrument number that the MDP 3.0 decoder does not use.</param>
    /// <param name="resumesAfter">The latest time in the journal.</param>
    /// <param name="maxLeadNanos">On the system clock, a tick further than this ahead of the host's time is dropped.</param>
    /// <param name="submit">Takes each input.</param>
    internal TickWriter(ITickSource source, int firstInstrument, Timestamp? resumesAfter, long maxLeadNanos, InputAction submit) =>
        (_source, _firstInstrument, ResumesAfter, _maxLeadNanos, _submit) = (source, firstInstrument, resumesAfter, maxLeadNanos, submit);

    /// <summary>The latest time that the journal held at the start; null for a new journal, or none.</summary>
    public Timestamp? ResumesAfter { get; }

    /// <summary>On the system clock, how many ticks were dropped for being over three seconds ahead of it. Each flags a gap.</summary>
    public long DroppedAhead { get; private set; }

    /// <summary>Takes the best bid and offer of a currency pair such as <c>EUR/USD</c>. <see cref="Price.None"/> is a missing side.</summary>
    public void Quote(Symbol symbol, Timestamp time, Price bid, Price ask) => Write(Tick.Quote(time, NumberOf(symbol), bid, ask));

    /// <summary>Takes a trade of a future such as <c>CLM0</c>. <see cref="Bust"/> and <see cref="Correct"/> name it by its id.</summary>
    public void Trade(Symbol symbol, Timestamp time, Price price, long tradeId = 0) => Write(Tick.Trade(time, NumberOf(symbol), price, size: 0, tradeId));

    /// <summary>Takes a trade out of the window. Values already published stand.</summary>
    public void Bust(Symbol symbol, Timestamp time, long tradeId) =>
        Write(Tick.Trade(time, NumberOf(symbol), default, size: 0, tradeId) with { Kind = TickKind.Bust });

    /// <summary>Gives a trade in the window a new price. Values already published stand.</summary>
    public void Correct(Symbol symbol, Timestamp time, Price price, long tradeId) =>
        Write(Tick.Trade(time, NumberOf(symbol), price, size: 0, tradeId) with { Kind = TickKind.Correction });

    /// <summary>Says that ticks stamped between two times, inclusive, may be lost. Values that they could belong in are flagged.</summary>
    public void Gap(Timestamp from, Timestamp until) => Write(Input.Gap(from, until, Channel));

    /// <summary>Closes every second up to and including a time, for the underlyings of this source. On the system clock there is no need.</summary>
    public void AdvanceTo(Timestamp time) => Write(Input.Clock(time, Channel));

    internal bool Poll()
    {
        _pollingThreadId = Environment.CurrentManagedThreadId;
        var hadTicks = _source.Poll(this);
        _pollingThreadId = 0;
        return hadTicks;
    }

    /// <summary>On the system clock, nobody heard the source while the process was down.</summary>
    internal void FlagDowntime(Timestamp now)
    {
        _horizon = now;
        if (ResumesAfter is { } since)
        {
            _submit(Input.Gap(Timestamp.Min(since, now), now, Channel));
        }
    }

    internal void CloseQuietSeconds(Timestamp until)
    {
        var second = Timestamp.FromUnixSeconds(until.UnixSeconds);
        if (second > _closedSecond)
        {
            _submit(Input.Clock(_closedSecond = second, Channel));
        }
    }

    private void Write(in Tick tick)
    {
        if (tick.Time <= _horizon || tick.Time <= (_horizon = WallClock.Now.AddNanos(_maxLeadNanos)))
        {
            Write(new Input(tick, Channel));
            return;
        }

        var now = _horizon.AddNanos(-_maxLeadNanos);
        Write(Input.Gap(now, now, Channel, tick.Instrument) with { QuotesOnly = tick.Kind == TickKind.Quote });
        DroppedAhead++;
    }

    private void Write(in Input input)
    {
        if (Environment.CurrentManagedThreadId != _pollingThreadId)
        {
            throw new InvalidOperationException("Ticks may be written only within the source's Poll.");
        }

        _submit(input);
    }

    private int NumberOf(Symbol symbol)
    {
        if (!_instruments.TryGetValue(symbol, out var number))
        {
            number = _instruments.Count < MaxSymbols
                ? _firstInstrument + _instruments.Count
                : throw new InvalidOperationException($"A source may use at most {MaxSymbols} symbols.");
            Write(new Input(new InstrumentDefinition(number, symbol), Channel));
            _instruments.Add(symbol, number);
        }

        return number;
    }
}
