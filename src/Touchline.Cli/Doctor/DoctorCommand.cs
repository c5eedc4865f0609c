using System.CommandLine;
using Touchline.Cli.Run;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Operations.Host;
using Touchline.Output;
using Touchline.Output.Records;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Cli.Doctor;

internal static class DoctorCommand
{
    private const string Help = """
        Check this host against native-config/ and print each remedy. It changes nothing.

        Example: touchline doctor --config /etc/touchline/touchline.toml
        """;

    public static Command Create()
    {
        var command = new Command("doctor", Help);
        var config = command.Flag("--config", "FILE", "The configuration of 'run', for its cores and interfaces.");
        var cores = command.Flag("--cores", CoreOptions.Syntax, "The cores to check. Default: those that 'run' would take.");
        var device = command.Flag("--interface", "NAME", "The interface that receives market data. Default: every one.");
        var deviceB = command.Flag("--interface-b", "NAME", "The interface that receives line B, where that is another.");
        var strict = command.Switch("--strict", "Exit with status 1 if anything needs fixing.");
        var output = new OutputOptions(command, "check");
        command.SetAction(call => ConfigFile.Apply(call, config, keysOf: RunCommand.Create(), merged =>
        {
            var host = new HostFiles();
            var cards = new[] { device, deviceB }.Select(flag => merged.Read(flag, name => HostInterface.Find(name).Name, null)).OfType<string>();
            Finding[] findings =
            [
                .. new CoreChecks(host, merged.Read(cores, CoreOptions.Parse, Placement.ForThisHost()).Cores).All(),
                .. new KernelChecks(host, [.. cards.Distinct()]).All(WallClock.EstimatedError()),
            ];
            Print(findings, output.Format(call), output.Emit(call));
            var toFix = findings.Count(finding => finding.Verdict == Verdict.Fix);
            Messages.Note($"{findings.Length} checks: {toFix} to fix, {findings.Count(finding => finding.Verdict == Verdict.Unknown)} unknown.");
            return toFix > 0 && call.GetValue(strict) ? Invocation.Failed : 0;
        }));
        return command;
    }

    private static void Print(Finding[] findings, OutputFormat format, IReadOnlySet<string>? emit)
    {
        using var printer = new RecordPrinter(format, emit, ["check", "verdict", "found", "remedy"]);
        if (format == OutputFormat.Table)
        {
            TextTable.Lines(findings.SelectMany(finding => finding.Rows)).ForEach(Console.WriteLine);
            return;
        }

        foreach (var (check, verdict, found, remedy) in findings)
        {
            printer.Print("check", new("check", check), new("verdict", Words<Verdict>.Of(verdict)), new("found", found), new("remedy", remedy));
        }
    }
}
