using System.CommandLine;
using Touchline.Cli.Calendar;
using Touchline.Cli.Cluster;
using Touchline.Cli.Contracts;
using Touchline.Cli.Control;
using Touchline.Cli.Demo;
using Touchline.Cli.Doctor;
using Touchline.Cli.Events;
using Touchline.Cli.Explain;
using Touchline.Cli.Feed;
using Touchline.Cli.Matching;
using Touchline.Cli.Monitor;
using Touchline.Cli.Relay;
using Touchline.Cli.Replay;
using Touchline.Cli.Report;
using Touchline.Cli.Run;
using Touchline.Cli.Settle;
using Touchline.Cli.Shell;
using Touchline.Cli.Ticks;
using Touchline.Cli.Venue;
using Touchline.Market;
using static System.Runtime.CompilerServices.RuntimeFeature;

// The native build holds the tick processor alone: the other commands gain nothing from it, and would take minutes to compile.
(string Name, Func<Command>? Create)[] commands =
[
    ("demo", IsDynamicCodeSupported ? DemoCommand.Create : null),
    ("run", RunCommand.Create),
    ("replay", ReplayCommand.Create),
    ("feed", FeedCommand.Create),
    ("ticks", TicksCommand.Create),
    ("explain", ExplainCommand.Create),
    ("audit", AuditCommand.Create),
    ("control", ControlCommand.Create),
    ("calendar", CalendarCommand.Create),
    ("events", EventsCommand.Create),
    ("salvage", SalvageCommand.Create),
    ("monitor", IsDynamicCodeSupported ? MonitorCommand.Create : null),
    ("relay", IsDynamicCodeSupported ? RelayCommand.Create : null),
    ("cluster", ClusterCommand.Create),
    ("handover", HandoverCommand.Create),
    ("report", ReportCommand.Create),
    ("doctor", DoctorCommand.Create),
    ("match", IsDynamicCodeSupported ? MatchCommand.Create : null),
    ("venue", IsDynamicCodeSupported ? VenueCommand.Create : null),
    ("contracts", IsDynamicCodeSupported ? ContractsCommand.Create : null),
    ("settle", IsDynamicCodeSupported ? SettleCommand.Create : null),
];

// Only the command that was named is made, so that it starts sooner and loads no other's libraries.
var named = Array.FindAll(commands, command => command.Name == args.FirstOrDefault());
var root = new RootCommand("Turns market data into index values, touch triggers and settlements.");
foreach (var (name, create) in named is [] ? commands : named)
{
    var command = create?.Invoke() ?? Absent(name);
    command.Description = named is [] ? FirstSentence(command.Description) : command.Description;
    root.Subcommands.Add(command);
}

return Invocation.Run(root, args);

static string FirstSentence(string? help) => $"{help?.ReplaceLineEndings(" ").Split(". ")[0].TrimEnd('.')}.";

static Command Absent(string name)
{
    var command = new Command(name, "Not in the native build.") { new Argument<string[]>("ANY") { Hidden = true } };
    command.SetAction(int (_) => throw new UsageException($"{name} is not in the native build. Use ./run.sh {name}, or the packed tool."));
    return command;
}
