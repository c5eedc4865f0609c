using System.CommandLine;
using Touchline.Cli.Inputs;
using Touchline.Cli.Setup;
using Touchline.Cli.Shell;
using Touchline.Engine.Catalog;
using Touchline.Market;
using Touchline.Offline.Proofs;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Explain;

internal static class ExplainCommand
{
    private const string Description = """
        Prove one second's index value: its samples, those rejected and why, those cut, the sum, the division,
        the rounding, the contracts that it decided, and operators' decisions. It reads whatever replay reads, and a journal.

        Examples:
          touchline explain week.csv.gz --underlying EUR/USD --at 2014-05-06T07:46:15Z
          touchline explain /var/lib/touchline --underlying CL --at 2020-04-20T14:30:00-04:00
        """;

    public static Command Create()
    {
        var command = new Command("explain", Description);
        var at = command.Flags("--at", "TIME", "The second, in ISO 8601; UTC without an offset. Repeatable.");
        var inputs = new InputOptions(command);
        var until = command.Flag("--until", "TIME", "Carry on past the last tick to this time, as replay does.");
        var rules = new RulesOptions(command);
        var format = command.Flag("--format", "table|jsonl|csv", "How to print. A page to read on a terminal, otherwise JSON Lines.");
        command.SetAction(call =>
        {
            var seconds = call.ReadAll(at, WholeSecond) is [_, ..] given
                ? given
                : throw new UsageException("give the second to explain with --at.");
            var name = inputs.Underlying(call) ?? throw new UsageException("name the underlying with --underlying.");
            var end = call.Read<Timestamp?>(until, text => Timestamp.Parse(text), null);
            var chosen = call.Read(format, Values.Choice<OutputFormat>, OutputOptions.DefaultFormat);
            using var recording = RecordedRuns.Open(call, inputs, rules);
            var explainer =
                new Explainer(recording.Engine, recording.Only.IsEmpty ? recording.Setup.Rules.Named(name).Name : recording.Only.ToString(), seconds);
            try
            {
                explainer.Play(recording, end is { } limit ? Timestamp.Min(limit, seconds.Max()) : null);
            }
            finally
            {
                Print(explainer.Proofs, chosen, recording.Setup.Rules.Hours.Zone);
            }

            if (explainer.Missing() is { } missing)
            {
                throw missing;
            }
        });
        return command;
    }

    private static Timestamp WholeSecond(string text) => Timestamp.Parse(text) is var time && time.UnixNanos % Timestamp.NanosPerSecond == 0
        ? time
        : throw new FormatException($"index values are of whole seconds, such as {Timestamp.FromUnixSeconds(time.UnixSeconds)}.");

    private static void Print(IReadOnlyList<Proof> proofs, OutputFormat format, ZoneClock zone)
    {
        using var writer = new StreamWriter(StandardStream.Output, leaveOpen: true);
        foreach (var (at, proof) in proofs.Index())
        {
            switch (format)
            {
                case OutputFormat.Jsonl:
                    writer.WriteLine(ProofData.Json(proof));
                    break;
                case OutputFormat.Csv:
                    writer.WriteLine(string.Join('\n', [.. at == 0 ? [ProofData.CsvHeader] : (string[])[], .. ProofData.CsvRows(proof)]));
                    break;
                default:
                    writer.Write(at == 0 ? "" : "\n\n");
                    new ProofPage(writer, proof, zone).Print();
                    break;
            }
        }
    }
}
