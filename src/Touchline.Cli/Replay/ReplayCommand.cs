using System.CommandLine;
using System.Diagnostics;
using Touchline.Cli.Inputs;
using Touchline.Cli.Setup;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Offline.Charts;
using Touchline.Offline.Replay;
using Touchline.Output;

namespace Touchline.Cli.Replay;

internal sealed class ReplayCommand(Command command)
{
    private const string Help = """
        Run the engine over captures, tick files or a journal, and print its events.

        Examples:
          touchline replay eurusd.csv.gz --underlying EUR/USD --emit index --format csv
          touchline replay eurusd.parquet --emit touched --chart eurusd.html
          touchline replay channel-320.pcap --map 175316=EUR/USD:0.0001
        """;

    private readonly InputOptions _inputs = new(command);

    private readonly Option<string> _until = command.Flag(
        "--until", "TIME", "Run the clock to this time, whether before or after the last tick, such as 2014-05-09T19:00:00Z.");

    private readonly Option<string> _chart = command.Flag(
        "--chart", "FILE.html", "Also draw the index with its barriers, touches and flagged stretches, on one self-contained page.");

    private readonly RulesOptions _rules = new(command);
    private readonly EventOptions _events = new(command, takesParquet: true);

    public static Command Create()
    {
        var command = new Command("replay", Help);
        command.SetAction(new ReplayCommand(command).Execute);
        return command;
    }

    private int Execute(ParseResult call)
    {
        var started = Stopwatch.StartNew();
        var until = call.Read<Timestamp?>(_until, text => Timestamp.Parse(text), null);
        using var parquet = _events.OpenParquet(call);
        var writer = _events.OpenWriter(call, parquet);
        var opened = RecordedRuns.Open(call, _inputs, _rules, writer.Types.Contains(EventType.Indicative));
        using var recording = until is null ? opened.ReadingAhead() : opened;
        using (var chart = call.Read(_chart, path => ReplayChart.Create(path, _inputs.Title(call)), null))
        using (var printer = new PrintingThread(writer, chart))
        using (var progress = new ProgressLine())
        {
            new Replayer(recording, printer, until).Run(progress);
        }

        PrintSummary(recording.Engine, started.Elapsed);
        return 0;
    }

    private static void PrintSummary(TickEngine engine, TimeSpan elapsed)
    {
        Messages.Note($"{engine.LastSeq:N0} events in {elapsed.TotalSeconds:N2} s.");
        foreach (var (label, count) in engine.Counters.Labels.Zip(engine.Counters.Values.ToArray()).Where(each => each.Second > 0))
        {
            Messages.Note($"{count,12:N0}  {label.Description}");
        }

        foreach (var warning in engine.Warnings())
        {
            Messages.Warning(warning);
        }
    }
}
