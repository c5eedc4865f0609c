using System.CommandLine;
using Touchline.Cli.Shell;

var root = new RootCommand("Turns market data into index values, touch triggers and settlements.");
foreach (var type in typeof(Program).Assembly.GetTypes().OrderBy(type => type.Name, StringComparer.Ordinal))
{
    if (type.Name.EndsWith("Command", StringComparison.Ordinal) && type.GetMethod("Create", [])?.Invoke(null, null) is Command command)
    {
        root.Subcommands.Add(command);
    }
}

return Invocation.Run(root, args);
