using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Output;
using Touchline.Pipeline;

namespace Touchline.Cli.Run;

internal static class RunCommand
{
    private const string Help = """
        The live processor: MDP 3.0 from the network in, events out. It prints 'listening' when warm; SIGINT or SIGTERM drains it,
        and SIGHUP loads the --rules file again.

        Examples:
          touchline run --listen 127.0.0.1:14310 --clock feed
          touchline run --cme-config config.xml --channel 382 --interface eth1 --journal /var/lib/touchline
        """;

    public static Command Create()
    {
        var command = new Command("run", Help);
        var config = command.Flag("--config", "FILE", "A TOML file whose keys are these flags without their dashes. A flag prevails.");
        var options = new RunOptions(command);
        command.SetAction(call => ConfigFile.Apply(call, config, command, merged => Execute(options, merged)));
        return command;
    }

    private static int Execute(RunOptions options, ParseResult call)
    {
        Messages.DropsWhenUnread = true;
        using var interruption = new Interruption();
        using var reload = new RulesReload(() => options.RereadRules(call));
        using var processor = reload.Processor = new LiveProcessor(options.Read(call));
        using var stopping = interruption.Token.Register(processor.Stop);
        processor.Start();
        RunSummary.PrintAtEnd(processor);
        return 0;
    }
}
