using System.Diagnostics;
using System.Globalization;
using System.IO.Compression;
using Touchline.Benchmarks.Harness;
using Touchline.Market;

namespace Touchline.Benchmarks.Replay;

/// <summary>The whole process, from ten weeks of quotes in CSV to their index in CSV, against <c>replay.py</c>.</summary>
internal sealed class ReplayComparison : IComparison
{
    private const int Weeks = 10;
    private const string Python = "/usr/bin/python3";

    public string Name => "replay";

    public IEnumerable<Row> Run(Bench bench)
    {
        if (Tool.Run(Python, "-c", "import importlib.util as u; print(all(map(u.find_spec, ['pandas', 'scipy'])))").Trim() != "True")
        {
            throw new MissingException("python3-pandas and python3-scipy are not both installed");
        }

        var (quotes, ours, theirs) = (WriteQuotes(bench.Scratch("quotes.csv")), bench.Scratch("ours.csv"), bench.Scratch("theirs.csv"));
        yield return Compare("batched", rounds: bench.IsQuick ? 1 : 3) with { Against = "pandas, trim_mean on stacked windows" };
        if (!bench.IsQuick)
        {
            yield return Compare("each", rounds: 1) with { Name = "replay-each", Against = "pandas, trim_mean for each second" };
        }

        Array.ForEach([quotes, ours, theirs], File.Delete);

        Row Compare(string method, int rounds)
        {
            var (own, pandas) = (new List<double>(), new List<double>());
            for (var round = 0; round < rounds; round++)
            {
                own.AddRange(Enumerable.Range(0, 5).Select(_ =>
                    Seconds(ours, bench.Touchline, "replay", quotes, "--underlying", "EUR/USD", "--emit", "index", "--format", "csv")));
                pandas.Add(Seconds(theirs, Python, Bench.Baseline("replay.py"), method, quotes));
            }

            CheckAgreement(ours, theirs);
            return new Row(Name, Bench.Median(own), Bench.Median(pandas), "s");
        }
    }

    /// <summary>The recorded week, again and again a week later.</summary>
    private static string WriteQuotes(string path)
    {
        using var gzip = new GZipStream(File.OpenRead(Bench.Data("ticks/eurusd-2014-05-04-week.csv.gz")), CompressionMode.Decompress);
        using var reader = new StreamReader(gzip);
        using var writer = new StreamWriter(path);
        writer.WriteLine(reader.ReadLine());
        var rows = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        for (var week = 0; week < Weeks; week++)
        {
            foreach (var row in rows)
            {
                var date = DateOnly.ParseExact(row.AsSpan(0, 10), "O", CultureInfo.InvariantCulture).AddDays(7 * week);
                writer.WriteLine($"{date:O}{row.AsSpan(10)}");
            }
        }

        return path;
    }

    private static double Seconds(string output, string program, params string[] arguments)
    {
        File.Delete(output);
        var start = Stopwatch.GetTimestamp();
        using var tool = Tool.StartInto(output, program, arguments);
        tool.Wait();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>Every second must have the same samples. Floating point may round the last digit the other way.</summary>
    private static void CheckAgreement(string ours, string theirs)
    {
        const long LastDigit = 10_000;
        using var others = Values(theirs).GetEnumerator();
        foreach (var own in Values(ours))
        {
            if (!others.MoveNext() || (own.Time, own.Samples) != (others.Current.Time, others.Current.Samples)
                || Math.Abs((own.Value - others.Current.Value).Nanos) > LastDigit)
            {
                throw new BenchException($"the index is {own}, but pandas has {others.Current}");
            }
        }

        if (others.MoveNext())
        {
            throw new BenchException($"the index ends before {others.Current.Time}");
        }
    }

    private static IEnumerable<(string Time, Price Value, string Samples)> Values(string path)
    {
        var header = File.ReadLines(path).First().Split(',');
        var (time, value, samples) = (header.IndexOf("time"), header.IndexOf("value"), header.IndexOf("samples"));
        return File.ReadLines(path).Skip(1).Select(line => line.Split(',')).Select(row => (row[time], Price.Parse(row[value]), row[samples]));
    }
}
