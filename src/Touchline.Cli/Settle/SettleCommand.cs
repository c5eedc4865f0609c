using System.CommandLine;
using Touchline.Cli.Inputs;
using Touchline.Cli.Shell;
using Touchline.Offline.Settling;

namespace Touchline.Cli.Settle;

internal static class SettleCommand
{
    private const string Description = """
        Work out an NFX contract's final settlement price.

        FILE is a table of time,price; for power, also a download from PJM, MISO, NYISO, ISO-NE or ERCOT; for a Treasury, ticks.

        Examples:
          touchline settle western-hub.csv --contract PJCQ --month 2019-11 --explain
          touchline settle gasoil.csv --less brent.csv --contract GZQ --month 2019-10
        """;

    public static Command Create()
    {
        var command = new Command("settle", Description);
        var flags = new SettleOptions(command);
        var inputs = new InputOptions(command);
        command.Arguments[0].Description = "Prices: files, folders or zip archives, which may be in gzip or zstd; - is standard input.";
        var output = new OutputOptions(command, SettlementPrinter.Types);
        command.SetAction(call => new SettleRun(call, flags, inputs, output).Run());
        return command;
    }
}
