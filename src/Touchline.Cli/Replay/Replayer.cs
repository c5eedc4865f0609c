using Touchline.Engine;
using Touchline.Feeds.Files;
using Touchline.Market;
using Touchline.Pipeline.Journaling;
using Touchline.Pipeline.Output;

namespace Touchline.Cli.Replay;

/// <summary>Drives the engine from recorded inputs. Whatever stops it, the events so far are printed.</summary>
/// <param name="engine">The engine.</param>
/// <param name="writer">Where its events go.</param>
/// <param name="until">Where the clock ends; by default, at the last tick.</param>
internal sealed class Replayer(TickEngine engine, EventWriter writer, Timestamp? until)
{
    /// <summary>How far past <c>until</c> a lone underlying is read, for ticks that are out of order.</summary>
    private const long OverrunNanos = 60 * Timestamp.NanosPerSecond;

    private readonly Input[] _batch = new Input[512];
    private readonly Timestamp _end = until ?? new Timestamp(long.MaxValue);
    private Sink _sink = new(writer);

    public void Run(IInputSource source, ProgressLine progress)
    {
        try
        {
            for (int count; (count = source.Read(_batch)) > 0 && Apply(source, count);)
            {
                // The reader of a pipe may be waiting for each event.
                if (source.Progress is null)
                {
                    writer.Flush();
                }

                progress.Show(source.Progress, engine.Latest);
            }

            // A journal holds the clock that it ran by.
            if (until is not null || source is not JournalSource)
            {
                CloseLastSeconds();
            }
        }
        finally
        {
            writer.Flush();
        }
    }

    /// <summary>Applies a batch, and says whether later ones can matter.</summary>
    private bool Apply(IInputSource source, int count)
    {
        var at = 0;
        try
        {
            for (; at < count; at++)
            {
                ref readonly var input = ref _batch[at];
                if (input.Time <= _end || input.Kind == InputKind.Definition)
                {
                    engine.Apply(input, ref _sink);
                }
                else if (input.Time - _end > OverrunNanos && engine.Underlyings.Length == 1 && engine.Counters[Fate.Sample] > 0)
                {
                    return false;
                }
            }

            return true;
        }
        catch (InputException leap)
        {
            throw new InputException(source.PlaceOf(at), leap.Message.TrimEnd('.'));
        }
    }

    private void CloseLastSeconds()
    {
        if (engine.Latest is not { } latest)
        {
            return;
        }

        if (until - latest > Timestamp.MaxLeapNanos)
        {
            throw new InputException("--until", $"{until} is over ten days after the last tick, at {latest}", "Give an earlier time.");
        }

        engine.Apply(Input.Clock(until ?? latest), ref _sink);
    }

    private readonly struct Sink(EventWriter writer) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => writer.Accept(engineEvent);
    }
}
