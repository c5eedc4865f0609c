using System.CommandLine;
using System.Globalization;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Simulation.Exchange;

namespace Touchline.Cli.Feed;

/// <summary>The flags that harm the incremental lines. Each takes one value for both lines, or two for A and B.</summary>
internal sealed class FaultOptions(Command command)
{
    private readonly Option<string> _drop = command.Flag("--drop", "P[,P]", "Lose this share of packets, such as 1%. Two values are for lines A and B.");
    private readonly Option<string> _duplicate = command.Flag("--duplicate", "P[,P]", "Send this share of packets twice.");
    private readonly Option<string> _reorder = command.Flag("--reorder", "P[,P]", "Hold this share of packets back, so that later ones overtake them.");
    private readonly Option<string> _reorderBy = command.Flag("--reorder-by", "TIME[,TIME]", "The longest that --reorder holds a packet. Default: 1ms.");
    private readonly Option<string> _delay = command.Flag("--delay", "TIME[,TIME]", "Send every packet this much later, such as 0,2ms.");
    private readonly Option<string> _seed = command.Flag("--seed", "N", "Decides which packets are harmed. Default: 1.");

    public int Seed(ParseResult call) => call.Read(_seed, text => (int)Values.Integer(text, 0, int.MaxValue), 1);

    public LineFaults Faults(ParseResult call, int line, int lines)
    {
        var usual = new LineFaults();
        return new LineFaults
        {
            Drop = call.Read(_drop, text => Chance(Own(text)), usual.Drop),
            Duplicate = call.Read(_duplicate, text => Chance(Own(text)), usual.Duplicate),
            Reorder = call.Read(_reorder, text => Chance(Own(text)), usual.Reorder),
            ReorderNanos = call.Read(_reorderBy, text => Nanos(Own(text)), usual.ReorderNanos),
            DelayNanos = call.Read(_delay, text => Nanos(Own(text)), usual.DelayNanos),
        };

        string Own(string text) => text.Split(',', StringSplitOptions.TrimEntries) switch
        {
            [var both] => both,
            { Length: 2 } each => lines == 2 ? each[line] : throw new FormatException($"'{text}' has a value for line B. Add --to-b."),
            _ => throw new FormatException($"'{text}' has more values than there are lines."),
        };
    }

    private static double Chance(string text) =>
        double.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && number / (text.EndsWith('%') ? 100 : 1) is >= 0 and <= 1 and var chance
            ? chance
            : throw new FormatException($"'{text}' is not a share such as 1% or 0.01.");

    private static long Nanos(string text) => Values.DurationWithin(text, "0", "10s").Ticks * TimeSpan.NanosecondsPerTick;
}
