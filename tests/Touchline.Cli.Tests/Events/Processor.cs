using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Touchline.Journal;

namespace Touchline.Cli.Tests.Events;

/// <summary>A <c>touchline run</c> with a journal, on the feed's clock and a free port.</summary>
internal sealed partial class Processor(Child child) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public Child Child => child;

    /// <summary>Waits until it listens.</summary>
    public string Address => Listening().Match(child.AwaitError("; clock")).Groups[1].Value;

    public IPEndPoint Requests => IPEndPoint.Parse(Answering().Match(child.AwaitError("; clock")).Groups[1].Value);

    public static string[] Arguments(string journal, params string[] flags) =>
    [
        "run", "--listen", "127.0.0.1:0", "--clock", "feed", "--warm-up", "0", "--wait", "block", "--cores", "any",
        "--journal", journal, "--journal-segment", "1MiB", .. flags,
    ];

    public static Processor Start(string journal, params string[] flags) => new(Child.StartTouchline(Arguments(journal, flags)));

    /// <summary>Writes a tick file: a seeded walk of each pair, with two quotes a second, on a Monday.</summary>
    public static string WriteTicks(Scratch scratch, int seconds, params string[] pairs)
    {
        var (random, text, bids) = (new Random(8), new StringBuilder("time,symbol,bid,ask\n"), Array.ConvertAll(pairs, _ => 1.3870m));
        for (var half = 0; half < 2 * seconds; half++)
        {
            var time = new DateTime(2014, 5, 5, 14, 0, 0, DateTimeKind.Utc).AddMilliseconds((500 * half) + 100);
            for (var pair = 0; pair < pairs.Length; pair++)
            {
                bids[pair] += (random.Next(-10, 11) + (half / 400 % 2 == 0 ? 5 : -5)) * 0.00001m;
                text.Append(CultureInfo.InvariantCulture, $"{time:O},{pairs[pair]},{bids[pair]},{bids[pair] + 0.0001m}\n");
            }
        }

        return scratch.Write("ticks.csv", text.ToString());
    }

    public static string[] Stored(string journal) => Child.RunTouchline("events", journal).Succeeded().Lines;

    /// <summary>Returns the moment that a journal holds an event, to strike while its writer is busy.</summary>
    public static void AwaitEvent(string journal, long seq)
    {
        using var follower = new EventFollower(journal, seq);
        for (var clock = Stopwatch.StartNew(); !follower.TryRead(out _); Platform.Linux.WallClock.Sleep(100_000))
        {
            Assert.True(clock.Elapsed < Patience, $"Event {seq} never came.");
        }
    }

    public Child StartFeed(params string[] arguments) =>
        Child.StartTouchline(["feed", .. arguments, "--to", Address, "--channel", "0", "--speed", "max"]);

    public Processor Feed(params string[] arguments)
    {
        using var feed = StartFeed(arguments);
        feed.Wait().Succeeded();
        return this;
    }

    public Outcome Kill()
    {
        using var process = Process.GetProcessById(child.Id);
        process.Kill();
        return child.Wait();
    }

    public void Dispose() => child.Dispose();

    [GeneratedRegex(@"listening on ([\d.:]+)")]
    private static partial Regex Listening();

    [GeneratedRegex(@"requests on ([\d.:]+)")]
    private static partial Regex Answering();
}
