using System.CommandLine;
using Touchline.Cli.Inputs;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Offline.Matching;
using Touchline.Output.Records;
using Touchline.Venue;
using Touchline.Venue.Matching;

namespace Touchline.Cli.Matching;

internal static class MatchCommand
{
    private const int MostOrders = 1 << 24;

    private const string Description = """
        Run a file of orders through the order books of Nadex or NFX, and print what happens.

        The file has the columns time,action,id,account,contract,side,type,price,quantity and may add tif, stop, display and more.
        An action is new, cancel or replace; docs/matching.md has the rest.

        Examples:
          touchline match orders.csv --venue nadex --tick 0.25
          touchline match orders.csv --venue nfx --no-account-checks --emit trade,resting
        """;

    public static Command Create()
    {
        var path = new Argument<string>("ORDERS") { Description = "The order file, which may be compressed; - for standard input." };
        var command = new Command("match", Description) { path };
        var venue = command.Flag("--venue", "nadex|nfx", "Whose rules apply.");
        var tick = command.Flag("--tick", "SIZE", "Any contract name opens a book with this tick: always open, with no account checks.");
        var trusting = command.Switch("--no-account-checks", "Need no appointment, order tags, pre-trade limits or block eligibility.");
        var rules = command.Flag("--rules", "FILE", "A rules file that adds Nadex underlyings or changes their ticks.");
        var holidays = command.Flags("--holidays", "DATE,...", "Days on which NFX is closed, beyond its usual holidays.");
        var capacity = command.Flag("--max-orders", "N", "The most working orders; past it orders are refused. 1,048,576 by default.");
        var (text, output) = (new TextOptions(command), new OutputOptions(command, MatchPrinter.Types));
        venue.Required = true;
        command.SetAction(call =>
        {
            var setup = new MatchSetup(
                call.Read(venue, Values.Choice<Exchange>, default),
                call.Read<Price?>(tick, size => RowSettings.PositivePrice(size), null),
                call.GetValue(rules) is { } toml ? Rules.Load(toml) : null,
                new VenueOptions
                {
                    Orders = (int)call.Read(capacity, count => Values.Integer(count, 1, MostOrders), new VenueOptions().Orders),
                    ChecksAccounts = call.GetValue(tick) is null && !call.GetValue(trusting),
                    Holidays = [.. call.ReadAll(holidays, Dates).SelectMany(dates => dates)],
                });
            var (format, emit) = (output.Format(call), output.Emit(call));
            using var file = OrderFile.Open(call.GetRequiredValue(path), text.Table(call));
            using var records = new RecordPrinter(format, emit, MatchPrinter.Columns);
            new MatchRun(setup, file, records).ToEnd();
        });
        return command;
    }

    private static DateOnly[] Dates(string list) => Array.ConvertAll(list.Split(',', StringSplitOptions.TrimEntries), Values.Date);
}
