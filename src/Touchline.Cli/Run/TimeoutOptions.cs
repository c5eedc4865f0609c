using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Feeds.Mdp;
using Touchline.Market;

namespace Touchline.Cli.Run;

/// <summary>The flags that say what moves time, and how long the feed handler waits.</summary>
internal sealed class TimeoutOptions(Command command)
{
    private readonly Option<string> _clock = command.Flag(
        "--clock", "system|feed", "What closes a quiet second: this host's clock, or only the feed's timestamps, as a recorded day needs. Default: system.");

    private readonly Option<string> _grace = command.Flag("--grace", "TIME", "How long a quiet second stays open for ticks on their way. Default: 100ms.");
    private readonly Option<string> _gapWait = command.Flag("--gap-wait", "TIME", "How long a missing packet is waited for. Default: 50ms.");
    private readonly Option<string> _gapDistance = command.Flag("--gap-distance", "N", "How many later packets may arrive meanwhile. Default: 4096.");

    private readonly Option<string> _replay =
        command.Flag("--replay-timeout", "TIME", "How much longer it is waited for once TCP replay is asked. Default: 2s.");

    private readonly Option<string> _line =
        command.Flag("--line-timeout", "TIME", "A line is down when the other has been heard alone for this long. Default: 5s.");

    private readonly Option<string> _silence = command.Flag(
        "--silence-timeout", "TIME", "On the system clock, flag values once both lines have been silent this long. Default: 35s.");

    private readonly Option<string> _instruments = command.Flag("--max-instruments", "N", "The most instruments on all channels together. Default: 65536.");

    public FeedSettings Apply(ParseResult call, FeedSettings usual) => usual with
    {
        Clock = call.Read(_clock, Values.Choice<FeedClock>, usual.Clock),
        GraceNanos = call.Read(_grace, Nanos("0", "1m"), usual.GraceNanos),
        GapWaitNanos = call.Read(_gapWait, Nanos("0", "1m"), usual.GapWaitNanos),
        GapDistance = call.Read(_gapDistance, text => (int)Values.Integer(text, 1, 65_536), usual.GapDistance),
        ReplayTimeoutNanos = call.Read(_replay, Nanos("10ms", "1m"), usual.ReplayTimeoutNanos),
        LineTimeoutNanos = call.Read(_line, Nanos("10ms", "1d"), usual.LineTimeoutNanos),
        SilenceTimeoutNanos = call.Read(_silence, Nanos("100ms", "10d"), usual.SilenceTimeoutNanos),
        MaxInstruments = call.Read(_instruments, text => (int)Values.Integer(text, 1, InstrumentDefinition.MaxInstruments), usual.MaxInstruments),
    };

    private static Func<string, long> Nanos(string least, string most) => text => Values.DurationWithin(text, least, most).Ticks * TimeSpan.NanosecondsPerTick;
}
