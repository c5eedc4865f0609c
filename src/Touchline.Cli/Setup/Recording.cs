using System.CommandLine;
using Touchline.Cli.Inputs;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Feeds.Files;
using Touchline.Market;
using Touchline.Pipeline.Journaling;
using Symbol = Touchline.Market.Symbol;

namespace Touchline.Cli.Setup;

/// <summary>Recorded inputs, and the engine that they are for. <c>replay</c> and <c>explain</c> both start here, so they agree.</summary>
/// <param name="Source">The inputs.</param>
/// <param name="Setup">A journal's own, unless flags choose rules.</param>
/// <param name="Engine">The engine as it stands before the first input.</param>
internal sealed record Recording(IInputSource Source, EngineSetup Setup, TickEngine Engine) : IDisposable
{
    /// <summary>The underlying asked of a journal, whose own engine still runs whole so that each event keeps its <c>seq</c>.</summary>
    public Symbol Only { get; private init; }

    public static Recording Open(ParseResult call, InputOptions inputs, RulesOptions rules, bool indicative = false)
    {
        var (paths, reading) = (inputs.Paths(call), inputs.Reading(call));
        var journal = paths is [var folder] ? JournalSource.Open(folder, Messages.Warning) : null;
        if (journal is not null && !rules.AreGiven(call))
        {
            var only = reading.Underlying is { } wanted ? KeptIn(journal.Setup, wanted) : "";
            return new Recording(journal, journal.Setup, journal.BuildEngine(indicative)) { Only = new Symbol(only) };
        }

        var setup = rules.Read(call, live: journal is not null, indicative);
        if (reading.Underlying is { } name)
        {
            setup = setup.With(setup.Options with { Underlyings = [RulesOptions.Underlying(setup.Rules, "--underlying", name).Name] });
        }

        return new Recording(journal ?? InputFiles.Open(paths, reading), setup, setup.Build());
    }

    /// <summary>The same, with its files read on another thread. The engine must be given every input.</summary>
    public Recording ReadingAhead() => Source is JournalSource || Source.Progress is null ? this : this with { Source = new ReadAhead(Source) };

    /// <summary>The input that closes the last seconds: up to the last tick, or to a time. A journal holds its own clock.</summary>
    public Input? Ending(Timestamp? until) =>
        Engine.Latest is not { } latest || (until is null && Source is JournalSource) ? null
        : until - latest > Timestamp.MaxLeapNanos
        ? throw new InputException("--until", $"{until} is over ten days after the last tick, at {latest}", "Give an earlier time.")
        : Input.Clock(until ?? latest);

    /// <summary>An error of the engine's, with the place of the input in the last batch that caused it.</summary>
    public InputException Place(InputException wrong, int index) => new(Source.PlaceOf(index), wrong.Message.TrimEnd('.'));

    public void Dispose() => Source.Dispose();

    private static string KeptIn(EngineSetup stored, string wanted)
    {
        var (name, kept) = (RulesOptions.Underlying(stored.Rules, "--underlying", wanted).Name, stored.Options.Underlyings);
        return kept is [] || kept.Contains(name)
            ? name
            : throw new UsageException($"--underlying: this journal kept only {string.Join(", ", kept)}.");
    }
}
