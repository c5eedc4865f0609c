using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Cli.Tests.Run;

/// <summary>A <c>touchline run</c> that is listening.</summary>
internal sealed partial class LiveRun : IDisposable
{
    private readonly Scratch _scratch = new();

    public LiveRun(params string[] arguments)
        : this(null, arguments)
    {
    }

    public LiveRun(PrivateNetwork? network, params string[] arguments)
    {
        CountersPath = arguments.SkipWhile(word => word != "--journal").ElementAtOrDefault(1) is { } journal
            ? Path.Combine(journal, CountersFile.DefaultName)
            : _scratch.PathOf("counters");
        string[] call = ["run", "--counters", CountersPath, .. arguments.Contains("--warm-up") ? arguments : [.. arguments, "--warm-up", "0"]];
        Process = network is null ? Child.StartTouchline(call) : network.Start(Child.TouchlinePath, call);
        Addresses = [.. Listened().Matches(Process.AwaitError("; clock ")).Select(match => match.Groups[1].Value)];
    }

    public Child Process { get; }

    public string CountersPath { get; }

    public string[] Addresses { get; }

    public IPEndPoint EndPoint => IPEndPoint.Parse(Addresses[0]);

    public static void Await(Func<bool> condition, Func<string> failure)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(2), failure());
        }
    }

    public long Counter(string name) => CountersFile.Read(CountersPath).Metrics.Single(metric => metric.Name == name).Value;

    public void AwaitCounter(string name, long least) =>
        Await(() => Counter(name) >= least, () => $"{name} stayed at {Counter(name)}, under {least}. {Process.Error}");

    /// <summary>Waits until the counters cover all that has happened so far.</summary>
    public void AwaitFreshCounters()
    {
        for (var turn = 0; turn < 3; turn++)
        {
            var seen = CountersFile.Read(CountersPath).Updated;
            Await(() => CountersFile.Read(CountersPath).Updated != seen, () => $"The counters stand still. {Process.Error}");
        }
    }

    public Outcome Stop() => Process.Stop().Succeeded();

    public void Dispose()
    {
        Process.Dispose();
        _scratch.Dispose();
    }

    [GeneratedRegex(@"([\d.]+:\d+) \(channel")]
    private static partial Regex Listened();
}
