using System.CommandLine;
using Touchline.Cli.Inputs;
using Touchline.Engine;
using Touchline.Files;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Offline.Replay;
using Touchline.Output;
using Symbol = Touchline.Market.Symbol;

namespace Touchline.Cli.Setup;

/// <summary>Opens the files or the journal that a call names.</summary>
internal static class RecordedRuns
{
    public static RecordedRun Open(ParseResult call, InputOptions inputs, RulesOptions rules, bool indicative = false)
    {
        var (paths, reading) = (inputs.Paths(call), inputs.Reading(call));
        var journal = paths is [var folder] ? JournalSource.Open(folder, Messages.Warning) : null;
        if (journal is not null && !rules.AreGiven(call))
        {
            var only = reading.Underlying is { } wanted ? KeptIn(journal.Setup, wanted) : "";
            return new RecordedRun(journal, journal.Setup, journal.BuildEngine(indicative)) { Only = new Symbol(only) };
        }

        var setup = rules.Read(call, live: journal is not null, indicative);
        if (reading.Underlying is { } name)
        {
            setup = setup.With(setup.Options with { Underlyings = [RulesOptions.Underlying(setup.Rules, "--underlying", name).Name] });
        }

        return new RecordedRun(journal ?? InputFiles.Open(paths, reading), setup, setup.Build());
    }

    private static string KeptIn(EngineSetup stored, string wanted)
    {
        var (name, kept) = (RulesOptions.Underlying(stored.Rules, "--underlying", wanted).Name, stored.Options.Underlyings);
        return kept is [] || kept.Contains(name)
            ? name
            : throw new UsageException($"--underlying: this journal kept only {string.Join(", ", kept)}.");
    }
}
