using Touchline.Engine;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Market.Events;
using Xunit.Abstractions;

namespace Touchline.Cli.Tests.Events;

public sealed class KillTests(ITestOutputHelper log) : IDisposable
{
    private const int Killed = 128 + 9;

    /// <summary>The full trial is <c>TOUCHLINE_KILLS=200</c>.</summary>
    private static readonly int Kills = int.Parse(Environment.GetEnvironmentVariable("TOUCHLINE_KILLS") ?? "5", null);

    private readonly Scratch _scratch = new();

    private string Journal => _scratch.PathOf("journal");

    [FactNeeding(Needs.Data)]
    public void Killed_at_random_while_the_week_is_fed_the_journal_holds_the_events_of_an_unbroken_run()
    {
        string[] week = [Checkout.Data("ticks/eurusd-2014-05-04-week.csv.gz"), "--underlying", "EUR/USD"];
        var expected = RunToTheEnd(_scratch.PathOf("unbroken"), week).Lines;
        var seqAfter = SeqAfterEachPacket(_scratch.PathOf("unbroken"));
        var (random, safe) = (new Random(200), 1);
        foreach (var target in Enumerable.Range(0, Kills).Select(_ => random.Next(100, seqAfter.Count - 1)).Order().ToList())
        {
            using var run = Processor.Start(Journal);
            var (from, until) = (Math.Max(1, safe - random.Next(500)), seqAfter.FindIndex(target, seq => seq > seqAfter[target]) + 400);
            using var feed = run.StartFeed([.. week, "--from-packet", $"{from}", "--until-packet", $"{until}"]);

            // An event of a later packet shows that the target is in the journal.
            Processor.AwaitEvent(Journal, seqAfter[target] + 1);
            CheckPrinted(run.Kill(), expected);
            safe = target;
            if (random.Next(5) == 0)
            {
                using var starting = Processor.Start(Journal);
                Thread.Sleep(random.Next(100, 600));
                CheckPrinted(starting.Kill(), expected);
            }
        }

        RunToTheEnd(Journal, [.. week, "--from-packet", $"{safe}"]);
        var stored = Child.RunTouchline("events", Journal).Succeeded();
        Assert.True(expected.Length > 428_399);
        Assert.Equal(expected, stored.Lines);
        Assert.True(stored.Output == Child.RunTouchline("replay", Journal).Succeeded().Output);
    }

    public void Dispose() => _scratch.Dispose();

    private static Outcome RunToTheEnd(string journal, string[] input)
    {
        using var run = Processor.Start(journal);
        return run.Feed(input).Child.Stop().Succeeded();
    }

    internal static List<long> SeqAfterEachPacket(string journal)
    {
        using var source = JournalSource.Open(journal, _ => { })!;
        var (engine, sink, batch, seqs) = (source.BuildEngine(), default(NoSink), new Input[256], new List<long> { 0 });
        for (int count; (count = source.Read(batch)) > 0;)
        {
            foreach (var input in batch.AsSpan(0, count))
            {
                engine.Apply(input, ref sink);
                if (input.Kind == InputKind.PacketEnd)
                {
                    seqs.Add(engine.LastSeq);
                }
            }
        }

        return seqs;
    }

    /// <summary>Whatever was printed is right, and was in the journal first. The kill may have cut the last line.</summary>
    private void CheckPrinted(Outcome killed, string[] expected)
    {
        var (lines, stored) = (killed.Output.Split('\n')[..^1], EventFollower.FindLastSeq(Journal));
        var first = lines is [var line, ..] ? int.Parse(line.AsSpan("{\"seq\":".Length..line.IndexOf(',')), null) : 1;
        log.WriteLine($"Killed with {stored} events stored and {first + lines.Length - 1} printed. {killed.Error.Split("listening")[0].Trim()}");
        Assert.True(killed.ExitCode == Killed, killed.Error);
        Assert.Equal(expected.Skip(first - 1).Take(lines.Length), lines);
        Assert.InRange(first + lines.Length - 1, 0, stored);
    }

    private readonly struct NoSink : IEventSink
    {
        public void Accept(in EngineEvent engineEvent)
        {
        }
    }
}
