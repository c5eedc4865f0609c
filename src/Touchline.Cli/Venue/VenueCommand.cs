using System.CommandLine;
using System.Runtime.InteropServices;
using Touchline.Cli.Shell;
using Touchline.Gateway;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Reports;
using Touchline.Market;

namespace Touchline.Cli.Venue;

internal static class VenueCommand
{
    private const string Description = """
        The live venue: FIX 4.4 order entry and market data on the contracts that a tick processor lists, and on NFX contracts.

        It follows the processor's journal, closes a book the moment its contract is touched or expires, and pays out.
        It prints a line containing 'listening' when ready. SIGINT and SIGTERM stop it; after a kill it resumes.
        SIGHUP makes it read the accounts and NFX contracts again.

        Example (docs/venue.md has a first trade, step by step):
          touchline venue password        # prints a hash for the file
          touchline run --listen 14310 --journal ticks &
          touchline venue --config venue.toml

        where venue.toml is:
          journal = "venue"
          follow = "ticks"

          [member.FIRM1]
          password = "pbkdf2-sha256$..."
          deposited = 10000
        """;

    public static Command Create()
    {
        var command = new Command("venue", Description);
        var config = command.Flag("--config", "FILE", "The members, their accounts and all other settings, in TOML.");
        var journal = command.Flag("--journal", "DIR", "The venue's own journal, in place of the file's.");
        var follow = command.Flags("--follow", "DIR", "A tick processor's journal, in place of the file's. May be repeated.");
        var listen = command.Flag("--listen", "ADDR:PORT", $"Where members connect. Default: 127.0.0.1:{VenueSettings.DefaultPort}.");
        var clock = command.Flag("--clock", "system|feed", "With 'feed', only the processor's events move time. Default: system.");
        var output = new OutputOptions(command, EntryPrinter.Types);
        command.SetAction(call =>
        {
            var flags = new VenueFlags(
                call.GetValue(journal),
                call.GetValue(follow) ?? [],
                call.Read(listen, Values.EndPoint, null),
                call.Read<VenueClock?>(clock, text => Values.Choice<VenueClock>(text), null));
            var path = call.GetValue(config) ?? throw new UsageException("--config: give the file that names the members.");
            Run(() => VenueFile.Read(path, flags), output.Format(call), output.Emit(call) ?? EntryPrinter.LiveTypes);
        });

        foreach (var subcommand in (Command[])[Passwords.Create(), .. VenueReports.Create()])
        {
            command.Subcommands.Add(subcommand);
        }

        return command;
    }

    private static void Run(Func<VenueSettings> read, OutputFormat format, IReadOnlySet<string> emit)
    {
        var settings = read();
        using var printer = new EntryPrinter(format, emit);
        var console = new VenueConsole(settings, printer);
        using var interruption = new Interruption();
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            console.Reload(read);
        });
        VenueHost.Run(settings, console, interruption.Token);
    }
}
