using System.CommandLine;
using Touchline.Cli.Calendar;
using Touchline.Cli.Contracts;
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

(string Name, Func<Command> Create)[] commands =
[
    ("demo", DemoCommand.Create),
    ("run", RunCommand.Create),
    ("replay", ReplayCommand.Create),
    ("feed", FeedCommand.Create),
    ("ticks", TicksCommand.Create),
    ("explain", ExplainCommand.Create),
    ("calendar", CalendarCommand.Create),
    ("events", EventsCommand.Create),
    ("monitor", MonitorCommand.Create),
    ("relay", RelayCommand.Create),
    ("report", ReportCommand.Create),
    ("doctor", DoctorCommand.Create),
    ("match", MatchCommand.Create),
    ("venue", VenueCommand.Create),
    ("contracts", ContractsCommand.Create),
    ("settle", SettleCommand.Create),
];

// Only the command that was named is made, so that it starts sooner and loads no other's libraries.
var named = Array.FindAll(commands, command => command.Name == args.FirstOrDefault());
var root = new RootCommand("Turns market data into index values, touch triggers and settlements.");
foreach (var (_, create) in named is [] ? commands : named)
{
    root.Subcommands.Add(create());
}

return Invocation.Run(root, args);
