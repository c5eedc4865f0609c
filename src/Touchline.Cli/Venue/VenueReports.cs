using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Gateway.Records;
using Touchline.Gateway.Reports;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Cli.Venue;

/// <summary>The subcommands that read a venue's journal, whether or not the venue is running.</summary>
internal static class VenueReports
{
    public static Command[] Create() => [Statements(), Makers(), LargeTraders(), Records()];

    private static Command Statements()
    {
        var report = new Report(
            "statement", "Each account's opening balance, postings, open positions and closing balance.",
            "--account FIRM1 --from 2020-09-21",
            ["opening", "posting", "position", "closing"]);
        var accounts = report.Command.Flags("--account", "NAME", "Only this account. May be repeated.");
        report.Command.SetAction(call =>
        {
            var wanted = call.GetValue(accounts) ?? [];
            var all = Statement.Of(report.Steps(call), report.PeriodOf(call), IsWanted);
            var names = all.Select(statement => statement.Account).ToList();
            if (wanted.Except(names).FirstOrDefault() is { } unknown)
            {
                throw new UsageException(
                    $"--account: the journal has no account '{unknown}'. {Suggestions.DidYouMean(unknown, names)}".TrimEnd());
            }

            report.Printer(call).Print(all.Where(statement => IsWanted(statement.Account)));

            bool IsWanted(string account) => wanted.Length == 0 || wanted.Contains(account);
        });
        return report.Command;
    }

    private static Command Makers()
    {
        var report = new Report(
            "makers", "Each market maker's seconds at two-sided quotes within its size and spread, with the reliefs of Nadex Rule 4.4.",
            "--from 2020-09-21 --until 2020-09-22", ["quoting"]);
        var byContract = report.Command.Switch("--by-contract", "A line for each contract, not for each class.");
        report.Command.SetAction(call =>
        {
            var times = MakerTime.Of(report.Steps(call), report.PeriodOf(call), call.GetValue(byContract)).ToList();
            if (times is [])
            {
                Messages.Note("No market maker was appointed to a book that was open in this time.");
            }

            report.Printer(call).Print(times);
        });
        return report.Command;
    }

    private static Command LargeTraders()
    {
        var report = new Report(
            "large-traders", "The NFX positions of holders who are at a reporting level.", "--until 2020-09-21T22:00:00Z", ["reportable"],
            hasStart: false);
        report.Command.SetAction(call => report.Printer(call).Print(ReportablePosition.Of(report.Steps(call), report.PeriodOf(call).Until)));
        return report.Command;
    }

    private static Command Records()
    {
        var report = new Report("records", "Every order, quote, trade and payment, in the venue's one sequence.",
            "--emit order,trade --format csv", EntryPrinter.Types);
        report.Command.SetAction(call =>
        {
            var period = report.PeriodOf(call);
            using var printer = new EntryPrinter(report.Output.Format(call), report.Output.Emit(call));
            foreach (var entry in report.Steps(call).SelectMany(step => step.Entries).Where(entry => period.Holds(entry.Time)))
            {
                printer.Print(entry);
            }
        });
        return report.Command;
    }

    /// <summary>What the reports' command lines share.</summary>
    private sealed class Report
    {
        private readonly Argument<string> _folder = new("DIR") { Description = "The venue's journal." };
        private readonly Option<string>? _from;
        private readonly Option<string> _until;

        public Report(string name, string description, string example, string[] types, bool hasStart = true)
        {
            Command = new Command(name, $"{description}\n\nExample:\n  touchline venue {name} venue {example}") { _folder };
            _from = hasStart ? Command.Flag("--from", "TIME", "From this time, or from the start of this date, in UTC.") : null;
            _until = Command.Flag("--until", "TIME", "Up to this time, or up to the start of this date, in UTC.");
            Output = new OutputOptions(Command, types);
        }

        public Command Command { get; }

        public OutputOptions Output { get; }

        public IEnumerable<Step> Steps(ParseResult call) => StepLog.ReadAll(call.GetRequiredValue(_folder), Messages.Note);

        public ReportPrinter Printer(ParseResult call) => new(Output.Format(call), Output.Emit(call));

        public Period PeriodOf(ParseResult call)
        {
            var period =
                new Period(_from is null ? default : call.Read(_from, TimeOf, default), call.Read(_until, TimeOf, Period.Always.Until));
            return period.From < period.Until ? period : throw new UsageException("--until: this must be after --from.");
        }

        private static Timestamp TimeOf(string text) => text.Contains(':') ? Timestamp.Parse(text) : Timestamp.StartOf(Values.Date(text));
    }
}
