using System.CommandLine;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Output;

namespace Touchline.Cli.Events;

internal static class SalvageCommand
{
    private const string Help = """
        Make a damaged journal resumable, by setting aside the damage and all that follows it. Use it only where there is no copy to
        restore: the numbers of the events that are given up will be used again.

        Example: touchline salvage /var/lib/touchline
        """;

    public static Command Create()
    {
        var command = new Command("salvage", Help);
        var journal = new JournalArgument(command);
        command.SetAction(call =>
        {
            var cuts = LogRepair.Salvage(journal.Read(call, waits: false), EngineRecords.Content);
            cuts.ForEach(cut => Messages.Warning($"{cut.Fault}. What followed is set aside in {cut.SetAsideIn}."));
            Messages.Note(cuts is [] ? "nothing that a restart reads is damaged, so nothing was changed." : "the journal can now be resumed.");
        });
        return command;
    }
}
