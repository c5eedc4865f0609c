using System.CommandLine;
using Touchline.Cli.Inputs;
using Touchline.Cli.Shell;
using Touchline.Files;
using Touchline.Files.Sources;
using Touchline.Market;
using Touchline.Offline.Ticks;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Ticks;

internal static class TicksCommand
{
    private const string Description = """
        Print the ticks of captures and tick files as CSV: time,instrument,type,price,size,bid,ask.

        It shows how a file is understood, and turns any input into a plain tick file. In a capture without
        definitions, the instrument is the security id and the prices are unscaled.

        Examples:
          touchline ticks EURUSD/2019/01/04
          touchline ticks channel-320.pcap --map 175316=EUR/USD:0.0001
          touchline ticks export.csv --underlying EUR/USD --time-zone Europe/Athens --time-format dmy
          touchline ticks 'CL 05-24.Last.txt' --format parquet > clk24.parquet
        """;

    private enum TickFormat
    {
        Csv,
        Parquet,
    }

    public static Command Create()
    {
        var command = new Command("ticks", Description);
        var inputs = new InputOptions(command);
        var format = command.Flag("--format", "csv|parquet", "How to write the ticks. The default is CSV.");
        command.SetAction(call => Run(inputs.Paths(call), inputs.Reading(call) with { AllowsUnnamed = true }, call.Read(format, Values.Choice<TickFormat>)));
        return command;
    }

    private static void Run(string[] paths, ReadOptions options, TickFormat? format)
    {
        using var source = InputFiles.Open(paths, options);
        using var parquet = format == TickFormat.Parquet ? OutputOptions.ParquetOnStandardOutput() : null;
        var (printer, summary) = (new TickPrinter(parquet ?? StandardStream.Output, options.Underlying), new TickSummary());
        var batch = new Input[1024];
        for (int count; (count = source.Read(batch)) > 0; printer.Flush())
        {
            foreach (ref readonly var input in batch.AsSpan(0, count))
            {
                if (input.Kind == InputKind.Definition)
                {
                    printer.Define(input.Definition);
                }
                else if (input.Kind == InputKind.Tick)
                {
                    summary.Count(input.Tick, wasPrinted: printer.TryPrint(input.Tick));
                }
            }
        }

        printer.Flush();
        Messages.Note(summary.Describe(options.Underlying));
        summary.Warnings().ToList().ForEach(Messages.Warning);
    }
}
