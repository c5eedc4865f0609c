using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Files;

/// <summary>
/// Reads captures, tick files, archives and folders of them, merged by time, as <c>touchline replay</c> does. It streams, and allocates
/// nothing for a tick. Use it from one thread at a time.
/// </summary>
public sealed class TickReader : IDisposable
{
    private readonly IInputSource _source;
    private readonly Input[] _batch = new Input[1024];
    private readonly Dictionary<int, string> _symbols = [];
    private int _next, _count;
    private bool _isDisposed;

    private TickReader(IInputSource source) => _source = source;

    /// <summary>The part read so far, from 0 to 1; null for a pipe.</summary>
    public double? Progress => _source.Progress;

    /// <inheritdoc cref="Open(IEnumerable{string}, TickReaderOptions?)"/>
    public static TickReader Open(string path) => Open([path], options: null);

    /// <inheritdoc cref="Open(IEnumerable{string}, TickReaderOptions?)"/>
    public static TickReader Open(string path, TickReaderOptions? options) => Open([path], options);

    /// <summary>Opens files or folders. Each file's format is told by its content.</summary>
    /// <exception cref="InputException">A file is missing, or is not understood.</exception>
    /// <exception cref="FormatException">An option is not understood.</exception>
    public static TickReader Open(IEnumerable<string> paths, TickReaderOptions? options)
    {
        ArgumentNullException.ThrowIfNull(paths);
        return new TickReader(InputFiles.Open([.. paths], (options ?? new TickReaderOptions()).Parse()));
    }

    /// <summary>Reads the next tick, and returns false at the end.</summary>
    /// <exception cref="InputException">A row or record is bad. Every tick before it has been delivered.</exception>
    public bool TryRead(out RecordedTick tick)
    {
        while (HasInput())
        {
            ref readonly var input = ref _batch[_next++];
            switch (input.Kind)
            {
                case InputKind.Definition:
                    _symbols[input.Definition.Instrument] = input.Definition.Symbol.ToString();
                    break;
                case InputKind.Gap:
                    tick = Blank(RecordedTickKind.Gap, input.GapInstrument, input.Time) with { Until = input.Until };
                    return true;
                case InputKind.Tick:
                    tick = Convert(input.Tick);
                    return true;
            }
        }

        tick = default;
        return false;
    }

    /// <summary>Gives a processor all the remaining ticks and gaps, and then advances it to the time of the latest tick.</summary>
    /// <exception cref="InputException">A row or record is bad. The processor has had every tick before it.</exception>
    public void ReplayTo(TickProcessor processor)
    {
        ArgumentNullException.ThrowIfNull(processor);
        Timestamp? latest = null;
        while (TryRead(out var tick))
        {
            latest = tick.Kind == RecordedTickKind.Gap ? latest : Timestamp.Max(latest ?? tick.Time, tick.Time);
            switch (tick.Kind)
            {
                case RecordedTickKind.Quote:
                    processor.Quote(tick.Symbol, tick.Time, tick.Bid, tick.Ask);
                    break;
                case RecordedTickKind.Trade:
                    processor.Trade(tick.Symbol, tick.Time, tick.Price, tick.TradeId);
                    break;
                case RecordedTickKind.Bust:
                    processor.Bust(tick.Symbol, tick.Time, tick.TradeId);
                    break;
                case RecordedTickKind.Correction:
                    processor.Correct(tick.Symbol, tick.Time, tick.Price, tick.TradeId);
                    break;
                default:
                    processor.Gap(tick.Time, tick.Until);
                    break;
            }
        }

        if (latest is { } end)
        {
            processor.AdvanceTo(end);
        }
    }

    /// <summary>Closes the files.</summary>
    public void Dispose()
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            _source.Dispose();
        }
    }

    private bool HasInput()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (_next == _count)
        {
            (_count, _next) = (_source.Read(_batch), 0);
        }

        return _next < _count;
    }

    private RecordedTick Blank(RecordedTickKind kind, int instrument, Timestamp time) => new()
    {
        Kind = kind,
        Symbol = _symbols.GetValueOrDefault(instrument, ""),
        Time = time,
        Until = time,
        Price = Price.None,
        Bid = Price.None,
        Ask = Price.None,
    };

    private RecordedTick Convert(in Tick tick) => tick.Kind == TickKind.Quote
        ? Blank(RecordedTickKind.Quote, tick.Instrument, tick.Time) with { Bid = tick.Bid, Ask = tick.Ask, BidSize = tick.BidSize, AskSize = tick.AskSize }
        : Blank((RecordedTickKind)tick.Kind, tick.Instrument, tick.Time) with { Price = tick.Price, Size = tick.Size, TradeId = tick.TradeId };
}
