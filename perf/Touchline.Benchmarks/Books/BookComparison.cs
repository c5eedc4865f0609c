using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using Touchline.Benchmarks.Harness;
using Touchline.Venue;

namespace Touchline.Benchmarks.Books;

/// <summary>
/// Flows on a deep and on a thin book against <c>book.cpp</c>, and a match that passes over post-only orders against one that passes over none.
/// </summary>
internal sealed class BookComparison : IComparison
{
    private const int Resting = 100_000, Commands = 2_000_000, ThinOrders = 1_000_000, Matches = 500_000;

    private static readonly (string Name, int PerMille)[] Percentiles = [("p50", 500), ("p99", 990), ("p999", 999)];

    public string Name => "book";

    public IEnumerable<Row> Run(Bench bench)
    {
        yield return CancelHeavy(bench);
        yield return Thin(bench);
        yield return PassingOver(bench);
    }

    private static Row CancelHeavy(Bench bench)
    {
        var (program, file, commands) = (bench.Compile("book.cpp"), bench.Scratch("commands"), BookMix.Make(Resting, Commands));
        string[] arguments = [file, $"{Resting}", $"{BookWork.Tick.Nanos}"];
        File.WriteAllBytes(file, MemoryMarshal.AsBytes(commands.AsSpan()));
        Bench.WarmUp(() => Ours());

        var costs = bench.InTurn(Ours, () => Bench.Measure(program, [.. arguments, "mean"]));
        var (times, allocated) = TimeEach(commands);
        var theirs = Tool.Run(program, [.. arguments, "latency"]).Split(' ')[2..];
        return new Row("book", costs[0], costs[1], "ns/command")
        {
            Against = "C++, std::map, std::list and std::unordered_map",
            Target = 2,
            Details =
            [
                .. Percentiles.Select(each =>
                    ($"{each.Name}_ns", times[(long)times.Length * each.PerMille / 1000] * 1e9 / Stopwatch.Frequency)),
                .. Percentiles.Zip(theirs, (each, time) => ($"baseline_{each.Name}_ns", double.Parse(time, CultureInfo.InvariantCulture))),
                ("allocated_bytes", allocated),
            ],
        };

        Trial Ours()
        {
            var work = Filled(commands);
            return Bench.Time(Commands, () => work.Run(commands.AsSpan(Resting)));
        }
    }

    private static Row Thin(Bench bench)
    {
        var (program, file, commands) = (bench.Compile("book.cpp"), bench.Scratch("thin"), ThinBookMix.Make(ThinOrders));
        File.WriteAllBytes(file, MemoryMarshal.AsBytes(commands.AsSpan()));
        var allocated = 0L;
        Bench.WarmUp(() => Ours());

        var costs = bench.InTurn(Ours, () => Bench.Measure(program, file, "0", $"{BookWork.Tick.Nanos}", "mean"));
        return new Row("book-thin", costs[0], costs[1], "ns/command")
        {
            Against = "C++, std::map, std::list and std::unordered_map",
            Details = [("allocated_bytes", allocated)],
        };

        Trial Ours()
        {
            var work = new BookWork();
            return Bench.Time(commands.Length, () =>
            {
                var before = GC.GetAllocatedBytesForCurrentThread();
                work.Run(commands);
                allocated = GC.GetAllocatedBytesForCurrentThread() - before;
                return work.Checksum;
            });
        }
    }

    private static BookWork Filled(BookCommand[] commands)
    {
        var work = new BookWork();
        work.Run(commands.AsSpan(0, Resting));
        return work;
    }

    /// <summary>
    /// Each command's time, in rising order and with one reading of the clock in it, and the bytes that they all allocated.
    /// </summary>
    private static (long[] Times, long Allocated) TimeEach(BookCommand[] commands)
    {
        var (work, times) = (Filled(commands), new long[Commands]);
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        for (var at = 0; at < times.Length; at++)
        {
            var before = Stopwatch.GetTimestamp();
            work.Apply(commands[Resting + at]);
            times[at] = Stopwatch.GetTimestamp() - before;
        }

        allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        Array.Sort(times);
        return (times, allocated);
    }

    private static Row PassingOver(Bench bench)
    {
        Bench.WarmUp(() => MatchBehind(10_000));
        var costs = bench.InTurn(() => MatchBehind(10_000), () => MatchBehind(0));
        return new Row("book-post-only", costs[0], costs[1], "ns/match") { Against = "the same match with no post-only order to pass over, not 10,000" };
    }

    /// <summary>A post-only offer fills a member's bid that ranks behind so many post-only bids, ten at each price.</summary>
    private static Trial MatchBehind(int postOnlyBids)
    {
        var system = new BookWork().System;
        var bid = new OrderRequest { Id = -1, Account = 1, Price = BookWork.Tick, Quantity = 1 };
        var offer = bid with { Id = -2, Account = 0, Side = Side.Sell, Type = OrderType.PostOnlyReject };
        system.SetAccount(0, new AccountTerms { IsMarketMaker = true });
        for (var id = 0; id < postOnlyBids; id++)
        {
            system.Submit(offer with { Id = id, Side = Side.Buy, Price = BookWork.Tick * (1 + (id / 10)) });
        }

        return Bench.Time(Matches, () =>
        {
            for (var match = 0; match < Matches; match++)
            {
                system.Submit(bid);
                system.Submit(offer);
            }

            return system.Last.Trades + system.WorkingOrders - postOnlyBids;
        });
    }
}
