using System.CommandLine;
using Touchline.Cli.Relay;
using Touchline.Cli.Run;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Operations.Cluster;
using Touchline.Operations.Cluster.Leading;
using Touchline.Operations.Cluster.Log;
using Touchline.Operations.Nats;
using Touchline.Output;

namespace Touchline.Cli.Cluster;

internal sealed class ClusterCommand(Command command)
{
    private const string Help = """
        One node of a processor that is replicated through NATS JetStream. It takes the flags of 'run', and prints 'leading' or 'standing by'.

        Example: touchline cluster --nats nats://a:4222,nats://b:4222,nats://c:4222 --node east --journal journal --listen 239.1.1.1:14310
        """;

    private readonly Option<string> _config = command.Flag("--config", "FILE", "A TOML file whose keys are these flags without their dashes. A flag prevails.");
    private readonly Option<string> _node = command.Flag("--node", "NAME", "This node's name. Its journal is in journal-NAME unless --journal is given.");
    private readonly NatsOptions _nats = new(command, "--nats");
    private readonly Option<string> _lease = command.Flag("--lease", "TIME", "How long the leader may be silent before a standby takes over. Default: 500ms.");
    private readonly Option<string> _logSize = command.Flag("--log-size", "SIZE", "How much of the replicated log a new stream keeps. Default: 1GiB.");
    private readonly Option<string> _held = command.Flag("--standby-buffer", "SIZE", "Memory for packets that are not replicated yet. Default: 256MiB.");
    private readonly Option<bool> _newRules = command.Switch("--new-rules", "Join with other rules than the cluster's, and bring them in on taking the lead.");
    private readonly Option<bool> _side = command.Switch(SideProcessLink.Flag, "Used by a node to start its own side process.");
    private readonly RunOptions _run = new(command);

    public static Command Create()
    {
        var command = new Command("cluster", Help);
        var cluster = new ClusterCommand(command);
        cluster._side.Hidden = true;
        command.SetAction(call => call.GetValue(cluster._side) ? SideProcess.Run() : ConfigFile.Apply(call, cluster._config, command, cluster.Execute));
        return command;
    }

    private static long Size(string text, string least) =>
        Values.Size(text) is var bytes && bytes >= Values.Size(least) ? bytes : throw new FormatException($"'{text}' is less than {least}.");

    private int Execute(ParseResult call)
    {
        var node = call.Read<string?>(_node, text => NatsAccess.ParseName(text, dotted: false, Market.Symbol.MaxLength), null)
            ?? throw new UsageException("--node: give this node a name.");
        var options = _run.Read(call);
        options = options with { Journal = options.Journal ?? new($"journal-{node}") };
        var usual = new ClusterSettings(node, Path.GetFullPath(options.Journal.Folder), _nats.Access(call), _nats.Events(call), NodeProfile.Of(options));
        var settings = usual with
        {
            Lease = call.Read(_lease, text => Values.DurationWithin(text, "50ms", "1m"), usual.Lease),
            LogBytes = call.Read(_logSize, text => Size(text, "4MiB"), usual.LogBytes),
            HeldBytes = call.Read(_held, text => Size(text, "1MiB"), usual.HeldBytes),
            BringsNewRules = call.GetValue(_newRules),
        };
        Messages.DropsWhenUnread = true;
        using var interruption = new Interruption();
        using var reload = new RulesReload(() => _run.RereadRules(call));
        new ClusterNode(settings, options, processor => reload.Processor = processor, processor => RunSummary.PrintAtEnd(processor)).Run(interruption.Token);
        return 0;
    }
}
