using System.CommandLine;
using System.Runtime.InteropServices;
using Touchline.Cli.Inputs;
using Touchline.Market;
using Touchline.Output;
using Touchline.Simulation.Exchange;

namespace Touchline.Cli.Feed;

internal static class FeedCommand
{
    private const string Help = """
        Play an exchange: send any readable input as CME MDP 3.0, with recovery and seeded faults if asked.

        Example: touchline feed eurusd.csv --underlying EUR/USD --to 127.0.0.1:14310 --speed max
        """;

    public static Command Create()
    {
        var command = new Command("feed", Help);
        var (inputs, exchange) = (new InputOptions(command), new ExchangeOptions(command));
        command.SetAction(call =>
        {
            var settings = exchange.Read(call);
            using var source = inputs.Open(call);
            using var channel = new ExchangeChannel(settings, Messages.Warning);
            using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => SayHowToGoOn(channel));
            using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => SayHowToGoOn(channel));
            if (channel.Replay is { } server)
            {
                Messages.Note($"serving TCP replay on {server.EndPoint}");
            }

            Send(source, channel);
            channel.Linger();
            PrintSummary(channel, settings);
        });
        return command;
    }

    /// <summary>What came before a bad row is still sent, as a replay prints it.</summary>
    private static void Send(IInputSource source, ExchangeChannel channel)
    {
        var (batch, latest) = (new Input[256], default(Timestamp));
        try
        {
            for (int count; !channel.IsDone && (count = source.Read(batch)) > 0;)
            {
                for (var i = 0; i < count; i++)
                {
                    var time = batch[i].Kind == InputKind.Tick ? batch[i].Time : latest;
                    if (latest != default && time - latest > Timestamp.MaxLeapNanos)
                    {
                        throw new InputException(source.PlaceOf(i), $"{time} is over ten days after {latest}", "Correct it, or send the parts apart.");
                    }

                    latest = Timestamp.Max(latest, time);
                    channel.Accept(batch[i]);
                }
            }
        }
        catch (InputException)
        {
            channel.Close();
            throw;
        }

        channel.Close();
    }

    private static void SayHowToGoOn(ExchangeChannel channel) => Messages.Note($"Interrupted. To go on, add --from-packet {channel.LastSent + 1}");

    private static void PrintSummary(ExchangeChannel channel, ExchangeSettings settings)
    {
        var packets = Math.Max(0, channel.LastSent + 1L - settings.FirstPacket);
        var dropped = channel.Dropped.Any(count => count > 0) ? $" Dropped on purpose: {string.Join(" and ", channel.Dropped)}." : "";
        var replayed = channel.Replay is { } server ? $" Sent again by TCP: {server.PacketsSent:N0}." : "";
        var addresses = string.Join(" and ", settings.Lines.Select(line => line.Address));
        Messages.Note($"Sent {packets:N0} packets to {addresses}, from {channel.Ticks:N0} ticks.{dropped}{replayed}");
    }
}
