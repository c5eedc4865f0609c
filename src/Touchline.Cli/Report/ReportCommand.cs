using System.CommandLine;
using System.Text;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Operations.Reports.Logs;
using Touchline.Operations.Reports.Page;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Report;

internal static class ReportCommand
{
    private const string Description = """
        Turn latency logs into one self-contained HTML page: percentile curves, latency over time, stages and hosts.
        Several logs are shown side by side. Any HdrHistogram interval log in nanoseconds will do.

        Examples:
          touchline run --listen 127.0.0.1:14382 --latency-log monday.hlog
          touchline report monday.hlog tuesday.hlog --output latency.html
        """;

    public static Command Create()
    {
        var logs = new Argument<string[]>("LOG") { Description = $"Up to {ReportPage.MaxRuns} interval logs.", Arity = ArgumentArity.OneOrMore };
        var command = new Command("report", Description) { logs };
        var output = command.Flag("--output", "FILE", "Where to write the page. Standard output by default, unless that is a terminal.");
        var title = command.Flag("--title", "TEXT", "The page's heading.");
        command.SetAction(call =>
        {
            var (paths, destination) = (call.GetRequiredValue(logs), call.GetValue(output));
            Check(paths, destination);
            var runs = paths.Zip(Names(paths), (path, name) => LatencyLogReader.Read(path, name, Messages.Warning)).ToArray();
            Write(ReportPage.Render(call.GetValue(title) ?? "Latency report", runs), destination);
        });
        return command;
    }

    private static void Check(string[] paths, string? destination)
    {
        if (Array.Find(paths, path => path.StartsWith("--", StringComparison.Ordinal) && !File.Exists(path)) is { } flag)
        {
            throw new UsageException($"'{flag}' is not understood here.");
        }

        if (paths.Length > ReportPage.MaxRuns)
        {
            throw new UsageException($"a page shows at most {ReportPage.MaxRuns} logs, and {paths.Length} were given.");
        }

        if (destination is "" || (destination is null && !Console.IsOutputRedirected))
        {
            throw new UsageException("--output: name a file for the page, such as latency.html, or redirect standard output.");
        }

        if (destination is not null && LatencyLogReader.IsLog(destination))
        {
            throw new UsageException($"--output: {destination} is a latency log, and would be lost. Name another file.");
        }
    }

    /// <summary>The files' own names, or their paths where those alone tell them apart.</summary>
    private static string[] Names(string[] paths)
    {
        var names = Array.ConvertAll(paths, path => Path.GetFileNameWithoutExtension(path));
        return names.Distinct().Count() == names.Length ? names : paths;
    }

    private static void Write(string page, string? destination)
    {
        if (destination is null)
        {
            StandardStream.Output.Write(Encoding.UTF8.GetBytes(page));
            return;
        }

        File.WriteAllText(destination, page);
        Messages.Note($"Wrote {destination}.");
    }
}
