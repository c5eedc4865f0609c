using System.CommandLine;
using System.Globalization;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Simulation.Exchange;

namespace Touchline.Cli.Feed;

/// <summary>The flags that say which packets go, and when.</summary>
internal sealed class TimingOptions(Command command)
{
    private const double Slowest = 0.001;

    private readonly Option<string> _speed = command.Flag(
        "--speed", "N|max", "A multiple of the recorded pace, or max: as fast as a receiver on this host reads. Default: 1.");

    private readonly Option<string> _maxRate = command.Flag(
        "--max-rate", "N", $"The most packets a second. Default: {PacedSender.UnseenReceiverRate} when no receiver is seen on this host.");

    private readonly Option<bool> _restamp = command.Switch("--restamp", "Stamp each tick with the time at which it is sent, for run --clock system.");

    private readonly Option<string> _pack = command.Flag(
        "--pack", "TIME", "Ticks within one such interval share packets; 0 sends each alone. Default: 1s, or 0 with --restamp.");

    private readonly Option<string> _heartbeat = command.Flag("--heartbeat", "TIME", "Send a heartbeat after this much silence in the ticks. Default: 5s.");
    private readonly Option<string> _first = command.Flag("--from-packet", "N", "Start at this sequence number.");
    private readonly Option<string> _last = command.Flag("--until-packet", "N", "Stop after this sequence number.");

    public ExchangeSettings Apply(ParseResult call, ExchangeSettings usual)
    {
        var restamp = call.GetValue(_restamp);
        var settings = usual with
        {
            Speed = call.Read(_speed, Speed, usual.Speed),
            MaxRate = call.Read(_maxRate, text => (int)Values.Integer(text, 1, 100_000_000), usual.MaxRate),
            Restamp = restamp,
            Pack = call.Read(_pack, text => Values.DurationWithin(text, "0", "1d"), restamp ? TimeSpan.Zero : usual.Pack),
            Heartbeat = call.Read(_heartbeat, text => Values.DurationWithin(text, "10ms", "1d"), usual.Heartbeat),
            FirstPacket = call.Read(_first, Sequence, usual.FirstPacket),
            LastPacket = call.Read(_last, Sequence, usual.LastPacket),
        };
        return settings.FirstPacket > settings.LastPacket ? throw new UsageException("--from-packet is after --until-packet.")
            : restamp && settings.FirstPacket > 1 ? throw new UsageException("--from-packet cannot resend what --restamp sent: its times differ in each run.")
            : settings;
    }

    private static uint Sequence(string text) => (uint)Values.Integer(text, 1, uint.MaxValue);

    private static double Speed(string text) =>
        text.Equals("max", StringComparison.OrdinalIgnoreCase) ? ExchangeSettings.MaxSpeed
        : double.TryParse(text.TrimEnd('x'), NumberStyles.Float, CultureInfo.InvariantCulture, out var speed) && speed >= Slowest ? speed
        : throw new FormatException($"'{text}' is not a speed. Give a number of at least 0.001, such as 60, or max.");
}
