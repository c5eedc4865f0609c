using System.CommandLine;
using System.Net;
using Touchline.Cli.Events;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Operations.Monitoring;
using Touchline.Output;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Cli.Monitor;

internal static class MonitorCommand
{
    public const int DefaultPort = 9310;

    private const int NapMilliseconds = 50;

    private const string Help = """
        Serve a live dashboard, Prometheus /metrics and /health for a processor, from its journal and counters.

        Example: touchline monitor /var/lib/touchline, then open http://127.0.0.1:9310/
        """;

    public static Command Create()
    {
        var command = new Command("monitor", Help);
        var journal = new JournalArgument(command);
        var listen = command.Flag("--listen", "ADDR:PORT", $"Where to serve. There is no password. Default: 127.0.0.1:{DefaultPort}.");
        var counters = command.Flag("--counters", "FILE", "The processor's counters file, where it is not in the journal's folder.");
        command.SetAction(call =>
        {
            var address = call.Read(listen, Values.EndPoint, new IPEndPoint(IPAddress.Loopback, DefaultPort));
            var folder = journal.Read(call, waits: true);
            using var interruption = new Interruption();
            using var monitor = new ProcessorMonitor(folder, call.GetValue(counters) ?? Path.Combine(folder, CountersFile.DefaultName));
            using var server = new MonitorServer(address, monitor);
            var isBehind = monitor.Advance();
            Messages.Note($"dashboard listening on http://{server.Address}/");
            while (!interruption.Token.WaitHandle.WaitOne(isBehind ? 1 : NapMilliseconds))
            {
                isBehind = monitor.Advance();
            }
        });
        return command;
    }
}
