using System.CommandLine;
using Touchline.Cli.Events;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Operations.Cluster;
using Touchline.Output;

namespace Touchline.Cli.Cluster;

internal static class HandoverCommand
{
    private const string Help = """
        Make a cluster's leader give the lead to its standby. Run it on the leader's host; the old leader then stands by.

        Example: touchline handover journal
        """;

    public static Command Create()
    {
        var command = new Command("handover", Help);
        var journal = new JournalArgument(command);
        var timeout = command.Flag("--timeout", "TIME", "How long to wait for the other node to lead. Default: 30s.");
        command.SetAction(call =>
        {
            var state = Handover.Run(journal.Read(call, waits: false), call.Read(timeout, Values.Duration, TimeSpan.FromSeconds(30)));
            Messages.Note($"node {state.Leader} has the lead, in term {state.Term}, and node {state.Node} is its standby.");
        });
        return command;
    }
}
