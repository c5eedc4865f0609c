using System.CommandLine;
using Touchline.Cli.Events;
using Touchline.Cli.Shell;
using Touchline.Offline.Audits;
using Touchline.Output;

namespace Touchline.Cli.Control;

internal static class AuditCommand
{
    private const string Help = """
        Recompute a journal's doubtful seconds from another recording, and list the contracts that were right and those that differ.
        It changes nothing; 'touchline control DIR settle --against' acts on the same result.

        Examples:
          touchline audit /var/lib/touchline --against channel-382.pcap
          touchline audit journal --against week.csv.gz --format csv
        """;

    public static Command Create()
    {
        var command = new Command("audit", Help);
        var (journal, against, output) = (new JournalArgument(command), new AgainstOptions(command), new OutputOptions(command, AuditPrinter.Types));
        command.SetAction(call =>
        {
            var (format, emit) = (output.Format(call), output.Emit(call));
            AuditPrinter.Print(new Audit(journal.Read(call, waits: false), against.Opener(call), Messages.Warning), format, emit);
        });
        return command;
    }
}
