using System.CommandLine;
using System.Net;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Pipeline.Mold;
using Touchline.Platform.Network;

namespace Touchline.Cli.Events;

/// <summary>The flags of the binary output.</summary>
internal sealed class MoldOptions(Command command)
{
    private readonly Option<string> _to =
        command.Flag("--mold", "ADDR:PORT", "Also send events as MoldUDP64 to this receiver or multicast group.");

    private readonly Option<string> _requests =
        command.Flag("--mold-requests", "ADDR:PORT", "Answer requests for lost events here, from the journal. A port alone is on loopback.");

    private readonly Option<string> _interface =
        command.Flag("--mold-interface", "NAME", "The interface that multicast events leave by. Default: loopback.");

    private readonly Option<string> _timeToLive = command.Flag("--mold-ttl", "HOPS", "The time to live of multicast events. Default: 1.");

    /// <summary>The settings; null without <c>--mold</c>.</summary>
    public MoldSettings? Read(ParseResult call, bool hasJournal)
    {
        if (call.Read<IPEndPoint?>(_to, Values.Destination, null) is not { } to)
        {
            return Array.Find([_requests, _interface, _timeToLive], flag => call.GetValue(flag) is not null) is { } stray
                ? throw new UsageException($"{stray.Name}: this needs --mold ADDR:PORT.")
                : null;
        }

        return call.GetValue(_requests) is not null && !hasJournal
            ? throw new UsageException("--mold-requests: requests are answered from the journal, so this needs --journal DIR.")
            : new MoldSettings(to)
            {
                Requests = call.Read<IPEndPoint?>(_requests, Values.EndPoint, null),
                Interface = call.Read(_interface, HostInterface.Find, HostInterface.Loopback),
                TimeToLive = call.Read(_timeToLive, text => (int)Values.Integer(text, 0, 255), 1),
            };
    }
}
