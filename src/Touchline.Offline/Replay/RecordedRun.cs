using Touchline.Engine;
using Touchline.Files;
using Touchline.Journal;
using Touchline.Market;

namespace Touchline.Offline.Replay;

/// <summary>Recorded inputs, and the engine that they are for. <c>replay</c> and <c>explain</c> both start here, so they agree.</summary>
/// <param name="Source">The inputs.</param>
/// <param name="Setup">A journal's own, unless flags choose rules.</param>
/// <param name="Engine">The engine as it stands before the first input.</param>
internal sealed record RecordedRun(IInputSource Source, EngineSetup Setup, TickEngine Engine) : IDisposable
{
    /// <summary>The underlying asked of a journal, whose own engine still runs whole so that each event keeps its <c>seq</c>.</summary>
    public Symbol Only { get; init; }

    /// <summary>The same, with its files read on another thread. The engine must be given every input.</summary>
    public RecordedRun ReadingAhead() => Source is JournalSource || Source.Progress is null ? this : this with { Source = new ReadAhead(Source) };

    /// <summary>The input that closes the last seconds: up to the last tick, or to a time. A journal holds its own clock.</summary>
    public Input? Ending(Timestamp? until) =>
        Engine.Latest is not { } latest || (until is null && Source is JournalSource) ? null
        : until - latest > Timestamp.MaxLeapNanos
        ? throw new InputException("--until", $"{until} is over ten days after the last tick, at {latest}", "Give an earlier time.")
        : Input.Clock(until ?? latest);

    /// <summary>An error of the engine's, with the place of the input in the last batch that caused it.</summary>
    public InputException Place(InputException wrong, int index) => new(Source.PlaceOf(index), wrong.Message.TrimEnd('.'));

    public void Dispose() => Source.Dispose();
}
