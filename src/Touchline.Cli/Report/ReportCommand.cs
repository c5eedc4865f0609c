using System.CommandLine;
using System.Globalization;
using System.Text;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Operations.Reports.Logs;
using Touchline.Operations.Reports.Page;
using Touchline.Output;
using Touchline.Output.Records;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Report;

internal static class ReportCommand
{
    private const string Description = """
        Turn latency logs into one self-contained HTML page: a summary, the slowest packets with their causes, and charts.
        Several logs are shown side by side. Any HdrHistogram interval log in nanoseconds will do.

        Examples:
          touchline run --listen 127.0.0.1:14382 --latency-log monday.hlog
          touchline report monday.hlog tuesday.hlog --output latency.html
          touchline report tuesday.hlog --baseline monday.hlog --max-regression 10% --compare wire-to-trigger,p50,p99
        """;

    public static Command Create()
    {
        var logs = new Argument<string[]>("LOG") { Description = $"Up to {ReportPage.MaxRuns} interval logs.", Arity = ArgumentArity.OneOrMore };
        var command = new Command("report", Description) { logs };
        var output = command.Flag("--output", "FILE", "Where to write the page. Standard output by default, unless that is a terminal.");
        var title = command.Flag("--title", "TEXT", "The page's heading.");
        var baseline = command.Flag("--baseline", "LOG", "Compare the percentiles of one log with those of this earlier one.");
        var limit = command.Flag("--max-regression", "PERCENT", "Exit with status 1 if a percentile is this much slower than the baseline's, such as 10%.");
        var compare = command.Flags("--compare", "NAME,...", "Compare only these spans or percentiles (p50, p90, p99, p99.9).");
        command.SetAction(call =>
        {
            var (paths, destination, earlier) = (call.GetRequiredValue(logs), call.GetValue(output), call.GetValue(baseline));
            var (maxPercent, only) = (call.Read(limit, Percent), call.ReadList(compare, name => name));
            if (earlier is null && (maxPercent is not null || only is not []))
            {
                throw new UsageException($"{(only is [] ? limit.Name : compare.Name)}: this needs --baseline LOG.");
            }

            // A comparison is worth printing by itself, so on a terminal it needs no page.
            var wantsPage = earlier is null || destination is not null || Console.IsOutputRedirected;
            Check(paths, earlier is null ? ReportPage.MaxRuns : 1);
            CheckOutput(destination, wantsPage);
            paths = earlier is null ? paths : [earlier, .. paths];
            var runs = paths.Zip(Names(paths), (path, name) => LatencyLogReader.Read(path, name, Messages.Warning)).ToArray();
            var comparison = earlier is null ? null : RunComparison.Of(runs[0], runs[1], only, maxPercent);
            var status = comparison is null ? 0 : Print(comparison);
            if (wantsPage)
            {
                Write(ReportPage.Render(call.GetValue(title) ?? "Latency report", runs, comparison), destination);
            }

            return status;
        });
        return command;
    }

    private static double Percent(string text) =>
        double.TryParse(text.TrimEnd('%'), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var percent) && double.IsFinite(percent)
            ? percent
            : throw new FormatException($"'{text}' is not a percentage such as 10%.");

    private static int Print(RunComparison comparison)
    {
        TextTable.Lines(Tables.Changes(comparison), 2, 3, 4).ForEach(Messages.Note);
        foreach (var span in comparison.Missing)
        {
            Messages.Warning($"{comparison.Run.Name} has no span {span}, which the baseline has.");
        }

        if (comparison.Regressions.Length is > 0 and var count)
        {
            Messages.Error($"{count} of {comparison.Changes.Length} percentiles are over {comparison.MaxPercent}% slower than the baseline's.");
            return Invocation.Failed;
        }

        return 0;
    }

    private static void Check(string[] paths, int most)
    {
        if (Array.Find(paths, path => path.StartsWith("--", StringComparison.Ordinal) && !File.Exists(path)) is { } flag)
        {
            throw new UsageException($"'{flag}' is not understood here.");
        }

        if (paths.Length > most)
        {
            var limit = most == 1 ? "--baseline is compared with one log" : $"a page shows at most {most} logs";
            throw new UsageException($"{limit}, and {paths.Length} were given.");
        }
    }

    private static void CheckOutput(string? destination, bool wantsPage)
    {
        if (destination is "" || (wantsPage && destination is null && !Console.IsOutputRedirected))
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
