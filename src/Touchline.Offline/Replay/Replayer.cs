using System.Runtime.CompilerServices;
using Touchline.Engine;
using Touchline.Engine.Indexing;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Offline.Replay;

/// <summary>Drives the engine from recorded inputs. Whatever stops it, the events so far are printed.</summary>
/// <param name="recording">The inputs and the engine.</param>
/// <param name="printer">Where its events go.</param>
/// <param name="until">Where the clock ends; by default, at the last tick.</param>
internal sealed class Replayer(RecordedRun recording, PrintingThread printer, Timestamp? until)
{
    /// <summary>How far past <c>until</c> a lone underlying is read, for ticks that are out of order.</summary>
    private const long OverrunNanos = 60 * Timestamp.NanosPerSecond;

    private readonly Input[] _batch = new Input[512];
    private readonly Timestamp _end = until ?? new Timestamp(long.MaxValue);
    private Sink _sink = new(printer, recording.Only);

    public void Run(ProgressLine progress)
    {
        var (source, _, engine) = recording;
        try
        {
            for (int count; (count = source.Read(_batch)) > 0 && Apply(count);)
            {
                // The reader of a pipe may be waiting for each event.
                if (source.Progress is null)
                {
                    printer.Flush();
                }

                progress.Show(source.Progress, engine.Latest);
            }

            if (recording.Ending(until) is { } ending)
            {
                engine.Apply(ending, ref _sink);
            }
        }
        finally
        {
            printer.Finish();
        }
    }

    /// <summary>Applies a batch, and says whether later ones can matter.</summary>
    private bool Apply(int count)
    {
        var (engine, at) = (recording.Engine, 0);
        try
        {
            for (; at < count; at++)
            {
                engine.Prefetch(_batch.AsSpan(0, count), at);
                ref readonly var input = ref _batch[at];
                if (input.Time <= _end || input.Kind == InputKind.Definition)
                {
                    engine.Apply(input, ref _sink);
                }
                else if (input.Time - _end > OverrunNanos && engine.Underlyings.Length == 1 && engine.Counters[TickDisposition.Sample] > 0)
                {
                    return false;
                }
            }

            return true;
        }
        catch (InputException leap)
        {
            throw recording.Place(leap, at);
        }
    }

    private readonly struct Sink(PrintingThread printer, Symbol only) : IEventSink
    {
        public static bool TakesRuns => true;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Accept(in EngineEvent engineEvent)
        {
            if (only.IsEmpty || engineEvent.Underlying == only || engineEvent.Type == EventType.Feed)
            {
                printer.Accept(engineEvent);
            }
        }
    }
}
