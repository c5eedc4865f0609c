using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using Touchline.Engine;
using Touchline.Offline.Charts;
using Touchline.Output;

namespace Touchline.Offline.Replay;

/// <summary>Prints events in batches on a thread of its own, since formatting and writing them is half of a replay's work.</summary>
internal sealed class PrintingThread : IDisposable
{
    private const int Batches = 8, BatchLength = 2048;

    private readonly EventWriter _writer;
    private readonly ReplayChart? _chart;
    private readonly EventTypes _types;
    private readonly BlockingCollection<(EngineEvent[] Events, int Count)> _full = [];
    private readonly BlockingCollection<EngineEvent[]> _empty = [];
    private readonly Thread _thread;
    private EngineEvent[] _filling = new EngineEvent[BatchLength];
    private int _count;
    private volatile ExceptionDispatchInfo? _failure;

    public PrintingThread(EventWriter writer, ReplayChart? chart = null)
    {
        (_writer, _chart, _types) = (writer, chart, new EventTypes(writer.Types.Mask | (chart is null ? 0 : ReplayChart.Types.Mask)));
        for (var spare = 1; spare < Batches; spare++)
        {
            _empty.Add(new EngineEvent[BatchLength]);
        }

        _thread = new Thread(Print) { Name = "print", IsBackground = true };
        _thread.Start();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Accept(in EngineEvent engineEvent)
    {
        if (_types.Contains(engineEvent.Type))
        {
            _filling[_count] = engineEvent;
            if (++_count == BatchLength)
            {
                Flush();
            }
        }
    }

    /// <summary>Hands over the events so far, which will be written without waiting for more. Throws what an earlier write threw.</summary>
    public void Flush()
    {
        _full.Add((_filling, _count));
        (_filling, _count) = (_empty.Take(), 0);
        _failure?.Throw();
    }

    /// <summary>Waits until every event is written, and throws if one could not be.</summary>
    public void Finish()
    {
        _full.Add((_filling, _count));
        _full.CompleteAdding();
        _thread.Join();
        _failure?.Throw();
    }

    public void Dispose()
    {
        _full.Dispose();
        _empty.Dispose();
    }

    private void Print()
    {
        foreach (var (events, count) in _full.GetConsumingEnumerable())
        {
            try
            {
                Write(events.AsSpan(0, _failure is null ? count : 0));
            }
            catch (Exception failure)
            {
                _failure = ExceptionDispatchInfo.Capture(failure);
            }

            _empty.Add(events);
        }
    }

    private void Write(ReadOnlySpan<EngineEvent> events)
    {
        foreach (ref readonly var engineEvent in events)
        {
            _writer.Accept(engineEvent);
            _chart?.Accept(engineEvent);
        }

        _writer.Flush();
    }
}
