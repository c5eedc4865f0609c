using System.Diagnostics;
using Touchline.Benchmarks.Harness;
using Touchline.Engine;
using Touchline.Files;
using Touchline.Files.Sources;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Benchmarks.Journal;

/// <summary>The time from starting <c>run</c> until it listens, after a kill, with a journal of ten weeks against one of a week.</summary>
internal sealed class RestartComparison : IComparison
{
    private const int Weeks = 10;
    private const string Baseline = "a journal of one week, not ten";

    public string Name => "restart";

    public IEnumerable<Row> Run(Bench bench)
    {
        var inputs = ReadWeek();
        var (none, week, weeks) = (Record(bench, inputs, 0), Record(bench, inputs, 1), Record(bench, inputs, Weeks));
        var rounds = bench.IsQuick ? 1 : 5;
        var warm = Bench.InTurn(rounds, () => Restart(bench, weeks), () => Restart(bench, week));
        var cold = Bench.InTurn(rounds + 2, () => Cold(weeks), () => Cold(week), () => Cold(none));
        var megabytes = Directory.GetFiles(weeks).Sum(file => new FileInfo(file).Length) / 1e6;
        Array.ForEach([none, week, weeks], folder => Directory.Delete(folder, recursive: true));

        yield return new Row(Name, warm[0], warm[1], "s") { Against = Baseline, Details = [("journal_mb", megabytes)] };
        yield return new Row("restart-no-warm-up", cold[0], cold[1], "s") { Against = Baseline, Details = [("empty_s", cold[2])] };

        Trial Cold(string journal) => Restart(bench, journal, "--warm-up", "0");
    }

    private static List<Input> ReadWeek()
    {
        using var source = InputFiles.Open([Bench.Data("ticks/eurusd-2014-05-04-week.csv.gz")], new ReadOptions { Underlying = "EUR/USD" });
        var (inputs, batch) = (new List<Input>(), new Input[256]);
        for (int count; (count = source.Read(batch)) > 0;)
        {
            inputs.AddRange(batch.AsSpan(0, count));
        }

        return inputs;
    }

    /// <summary>The week again and again, a tick to a packet. As after a kill, no snapshot closes it.</summary>
    private static string Record(Bench bench, List<Input> inputs, int weeks)
    {
        var folder = bench.Scratch($"journal-{weeks}");
        using var journal = EngineJournal.Open(new(folder), EngineSetup.Standard.With(new EngineOptions { Live = true }), _ => { });
        var (sink, packet) = (new Recorder(journal), 0u);
        for (var week = 0; week < weeks; week++)
        {
            foreach (var input in inputs)
            {
                var time = input.Kind == InputKind.Tick ? input.Time.AddNanos(week * 7 * Timestamp.NanosPerDay) : default;
                var moved = input.Kind == InputKind.Tick ? new Input(input.Tick with { Time = time }) : input;
                journal.Record(moved);
                journal.Record(Input.PacketEnd(time, channel: 0, ++packet));
                journal.Engine.Apply(moved, ref sink);
                journal.Commit();
            }
        }

        return folder;
    }

    /// <summary>The process is killed once it listens, so each round finds the journal as the first did.</summary>
    private static Trial Restart(Bench bench, string journal, params string[] flags)
    {
        var start = Stopwatch.GetTimestamp();
        using var run = Tool.Start(bench.Touchline, ["run", "--listen", "127.0.0.1:0", "--clock", "feed", "--journal", journal, .. flags]);
        run.Await("listening");
        return run.Error.ToString().Contains("resumed")
            ? new Trial(Stopwatch.GetElapsedTime(start).TotalSeconds, Checksum: 0)
            : throw new BenchException($"{journal} was not resumed");
    }

    private readonly struct Recorder(EngineJournal journal) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => journal.Record(engineEvent);
    }
}
