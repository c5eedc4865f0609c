using CsCheck;
using Touchline.Files;
using Touchline.Files.Merging;
using Touchline.Files.Sources;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Files;

public sealed class MergeTests : IDisposable
{
    private const long Start = 1_600_000_000;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_merge_is_a_stable_sort_of_the_files_end_to_end() =>
        Gen.Select(Gen.Int[0, 400], Gen.Int[0, 2].Select(product => "CLNGSI".Substring(2 * product, 2))).Array[0, 600].Array[2, 5].Sample(
            files =>
            {
                var paths = files.Select((rows, index) => Write($"{index}.csv", [.. rows.OrderBy(row => row.Item1)])).ToArray();
                var naive = paths.Select(path => Reading.OfFiles(path))
                    .SelectMany(reading => reading.Ticks.Zip(reading.All, reading.Places))
                    .OrderBy(each => each.First.Time);
                var merged = Reading.OfFiles(paths);
                Assert.Equal(naive.Select(each => (each.Second, each.Third)), merged.All.Zip(merged.Places));
                Assert.Equal(merged.Definitions.DistinctBy(each => each.Symbol), merged.Definitions);
            },
            seed: "0000merge001",
            iter: 20,
            threads: 1);

    [Fact]
    public void Files_that_follow_each_other_are_open_one_at_a_time()
    {
        for (var file = 0; file < MergedSource.MostOpen + 10; file++)
        {
            Write($"days/{file * 7919 % 1013}.csv", (2 * file, "CL"), ((2 * file) + 1, "CL"));
        }

        var seconds = Reading.OfFiles(_scratch.Folder).Ticks.Select(tick => (int)(tick.Time.UnixSeconds - Start));
        Assert.Equal(Enumerable.Range(0, 2 * (MergedSource.MostOpen + 10)), seconds);
    }

    [Fact]
    public void A_bad_row_in_one_file_comes_after_all_that_was_earlier_in_each()
    {
        var bad = _scratch.Write("bad.csv", $"time,symbol,price\n{Start + 2},NG,1\n{Start + 4},NG,oops\n");
        var reading = Reading.OfFiles(Write("good.csv", (1, "CL"), (9, "CL")), bad);
        Assert.Equal(["CL", "NG"], reading.Rows.Select(row => row.Split(' ')[1]));
        Assert.StartsWith($"{bad}, line 3: the price 'oops'", reading.Error);
    }

    [Fact]
    public void A_file_given_twice_gets_a_warning() => Assert.Contains(
        "count twice", Assert.Single(Reading.OfFiles(Write("a.csv", (1, "CL")), Write("copy.csv", (1, "CL"))).Warnings));

    [Fact]
    public void A_folder_skips_hidden_files_and_links_back_to_itself_and_says_each_thing_once()
    {
        _scratch.Write("eurusd/1.csv", $"time,bid,ask\n{Start},1,2\n");
        _scratch.Write("eurusd/deeper/2.csv", $"time,bid,ask\n{Start + 1},1,2\n");
        _scratch.Write("eurusd/.hidden.csv", $"time,bid,ask\n{Start + 2},1,2\n");
        Directory.CreateSymbolicLink(_scratch.PathOf("eurusd/loop"), _scratch.PathOf("eurusd"));

        var reading = Reading.OfFiles(_scratch.PathOf("eurusd"));
        Assert.Equal(2, reading.All.Count);
        Assert.Single(reading.Notices, notice => notice.Contains("taken as EUR/USD, from the path"));
    }

    [Fact]
    public void Progress_rises_to_one()
    {
        string[] paths = [.. Enumerable.Range(0, 3).Select(file => Write($"{file}.csv", [.. Enumerable.Range(file * 9000, 9000).Select(i => (i, "CL"))]))];
        using var source = InputFiles.Open(paths, new ReadOptions());
        var (batch, seen) = (new Input[4096], new List<double?>());
        while (source.Read(batch) > 0)
        {
            seen.Add(source.Progress);
        }

        Assert.Equal(seen.Order(), seen);
        Assert.InRange(seen[0]!.Value, 0.01, 0.34);
        Assert.Equal(1, source.Progress);
    }

    [Fact]
    public void A_missing_file_gets_a_suggestion_and_an_empty_folder_an_error()
    {
        Assert.Contains("holds no files", Reading.OfFiles(_scratch.Folder).Error);
        Write("crude.csv");
        Assert.EndsWith("there is no such file. Did you mean crude.csv?", Reading.OfFiles(_scratch.PathOf("curde.csv")).Error);
    }

    private string Write(string name, params (int Second, string Symbol)[] rows) =>
        _scratch.Write(name, "time,symbol,price\n" + string.Concat(rows.Select((row, index) => $"{Start + row.Second},{row.Symbol},{index}\n")));
}
