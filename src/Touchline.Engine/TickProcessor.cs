using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine;

/// <summary>
/// Takes ticks and reports index values, alerts, touches, listings and settlements, before each call returns.
/// Time moves only with the ticks and <see cref="AdvanceTo"/>. Use it from one thread at a time; it allocates only for a new symbol.
/// </summary>
public sealed class TickProcessor : IDisposable
{
    private readonly Dictionary<string, int> _instruments = [];
    private readonly TickEngine _engine;
    private Sink _sink;
    private bool _refusesCalls;
    private bool _isInHandler;
    private bool _isDisposed;

    /// <summary>A processor with Nadex's catalog.</summary>
    /// <param name="onEvent">Receives each event.</param>
    public TickProcessor(Action<EngineEvent> onEvent)
        : this(Rules.Standard, new EngineOptions(), onEvent)
    {
    }

    /// <summary>A processor with any rules.</summary>
    /// <param name="rules">The underlyings and their contracts.</param>
    /// <param name="options">How to run.</param>
    /// <param name="onEvent">
    /// Receives each event. It must not call the processor. If it throws, the processor refuses further calls.
    /// </param>
    /// <exception cref="ArgumentException">The options name an underlying that the rules do not have.</exception>
    public TickProcessor(Rules rules, EngineOptions options, Action<EngineEvent> onEvent)
    {
        ArgumentNullException.ThrowIfNull(rules);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(onEvent);
        (_engine, _sink) = (new TickEngine(rules, options), new Sink(onEvent));
    }

    /// <summary>Takes the best bid and offer of a currency pair.</summary>
    /// <param name="symbol">Such as <c>EUR/USD</c>.</param>
    /// <param name="time">The exchange's time.</param>
    /// <param name="bid">The bid, or <see cref="Price.None"/>.</param>
    /// <param name="ask">The offer, or <see cref="Price.None"/>.</param>
    /// <exception cref="InputException">
    /// The time is over ten days ahead, and <see cref="EngineOptions.Live"/> is off. Nothing has changed.
    /// </exception>
    public void Quote(string symbol, Timestamp time, Price bid, Price ask) =>
        Apply(new Input(Tick.Quote(time, NumberOf(symbol), bid, ask)));

    /// <summary>Takes a trade of a future.</summary>
    /// <param name="symbol">
    /// One delivery month, such as <c>CLM0</c> or <c>CLM20</c>; or <c>CL</c> for a continuous series that never rolls.
    /// </param>
    /// <param name="time">The exchange's time.</param>
    /// <param name="price">The price.</param>
    /// <param name="tradeId">What <see cref="Bust"/> and <see cref="Correct"/> name it by; zero for nothing.</param>
    /// <exception cref="InputException">
    /// The time is over ten days ahead, and <see cref="EngineOptions.Live"/> is off. Nothing has changed.
    /// </exception>
    public void Trade(string symbol, Timestamp time, Price price, long tradeId = 0) =>
        Apply(new Input(Tick.Trade(time, NumberOf(symbol), price, size: 0, tradeId)));

    /// <summary>Takes a trade out of the window. Values already reported stand.</summary>
    public void Bust(string symbol, Timestamp time, long tradeId) =>
        Apply(new Input(Tick.Trade(time, NumberOf(symbol), default, size: 0, tradeId) with { Kind = TickKind.Bust }));

    /// <summary>Gives a trade in the window a new price. Values already reported stand.</summary>
    public void Correct(string symbol, Timestamp time, Price price, long tradeId) =>
        Apply(new Input(Tick.Trade(time, NumberOf(symbol), price, size: 0, tradeId) with { Kind = TickKind.Correction }));

    /// <summary>Says that ticks stamped between two times, inclusive, may be lost. Values that they could belong in are flagged.</summary>
    public void Gap(Timestamp from, Timestamp until) => Apply(Input.Gap(from, until, Input.AllChannels));

    /// <summary>
    /// Closes every second up to and including a time, for all underlyings. Call it when the market is quiet, and at the end.
    /// </summary>
    public void AdvanceTo(Timestamp time) => Apply(Input.Clock(time));

    /// <summary>Plain sentences about ticks that were probably not what was meant, such as symbols that matched nothing.</summary>
    public IReadOnlyList<string> Warnings()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        return _engine.Warnings();
    }

    /// <summary>Frees the windows' memory, which lies outside the managed heap. Later calls throw <see cref="ObjectDisposedException"/>.</summary>
    /// <exception cref="InvalidOperationException">It was called from the event handler.</exception>
    public void Dispose()
    {
        if (_isInHandler)
        {
            throw new InvalidOperationException("The processor cannot be disposed from its own event handler.");
        }

        _isDisposed = true;
        _engine.FreeWindows();
    }

    private int NumberOf(string symbol)
    {
        if (!_instruments.TryGetValue(symbol, out var number))
        {
            number = _instruments.Count < InstrumentDefinition.MaxInstruments
                ? _instruments.Count
                : throw new InvalidOperationException($"A processor takes at most {InstrumentDefinition.MaxInstruments} symbols.");
            Apply(new Input(new InstrumentDefinition(number, new Symbol(symbol))));
            _instruments.Add(symbol, number);
        }

        return number;
    }

    private void Apply(in Input input)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (_refusesCalls)
        {
            throw new InvalidOperationException("The processor was called from its own event handler, or after the handler threw.");
        }

        var lastSeq = _engine.LastSeq;
        _refusesCalls = _isInHandler = true;
        try
        {
            _engine.Apply(input, ref _sink);
        }
        catch (InputException) when (_engine.LastSeq == lastSeq)
        {
            _refusesCalls = false;
            throw;
        }
        finally
        {
            _isInHandler = false;
        }

        _refusesCalls = false;
    }

    private readonly struct Sink(Action<EngineEvent> onEvent) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => onEvent(engineEvent);
    }
}
