using System.CommandLine;
using Touchline.Cli.Inputs;
using Touchline.Engine;
using Touchline.Engine.Catalog;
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
        var stored = rules.AreGiven(call) ? null : journal?.Setup;
        var onDoubt = rules.OnDoubt(call) ?? stored?.Options.OnDoubt ?? default;
        if (journal is not null && stored?.Options.OnDoubt == onDoubt)
        {
            var only = reading.Underlying is { } wanted ? KeptIn(paths[0], journal.Setup, wanted) : "";
            return new RecordedRun(journal, journal.Setup, journal.BuildEngine(indicative)) { Only = new Symbol(only) };
        }

        var setup = stored?.With(stored.Options with { OnDoubt = onDoubt, TracksDoubt = true, Indicative = indicative })
            ?? rules.Read(call, live: journal is not null, indicative);
        if (reading.Underlying is { } name)
        {
            setup = setup.With(setup.Options with { Underlyings = [RulesOptions.Underlying(setup.Rules, "--underlying", name).Name] });
        }

        return new RecordedRun(journal ?? (IInputSource)new StrayTicks(InputFiles.Open(paths, reading), Messages.Warning), setup, setup.Build());
    }

    /// <summary>A change of rules may have added the underlying after the journal's start.</summary>
    private static string KeptIn(string folder, EngineSetup first, string wanted)
    {
        var key = Symbols.KeyOf(wanted);
        var atStart = first.Options.Underlyings is [] ? first.Rules.Underlyings : first.Options.Underlyings;
        var kept = atStart.Any(name => Symbols.KeyOf(name) == key)
            ? atStart
            : [.. JournalSource.ReadLatestState(folder).Underlyings.ToArray().Select(each => each.Rules.Name)];
        return kept.FirstOrDefault(name => Symbols.KeyOf(name) == key) ?? throw new UsageException(
            $"--underlying: this journal kept only {string.Join(", ", kept)}, and no {RulesOptions.Underlying(first.Rules, "--underlying", wanted).Name}.");
    }
}
