namespace Touchline.Cli.Tests.Events;

/// <summary>What stops a process with a journal, and that nothing is lost by it.</summary>
public sealed class JournalRunTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Journal => _scratch.PathOf("journal");

    [FactNeeding(Needs.NetworkNamespace, "mount")]
    public void A_full_disk_stops_the_run_and_it_resumes_once_there_is_room()
    {
        var ticks = Processor.WriteTicks(_scratch, seconds: 20_000, "EUR/USD");
        var disk = Directory.CreateDirectory(_scratch.PathOf("disk")).FullName;

        // The small disk exists only in the run's own namespace, so the journal is copied out of it.
        const string script = """mount -t tmpfs -o size=2600k tmpfs "$0" || exit 9; "$@"; status=$?; cp -r "$0/journal" "$0/.."; exit $status""";
        string[] arguments = ["-rm", "sh", "-c", script, disk, Child.TouchlinePath, .. Processor.Arguments($"{disk}/journal")];
        Outcome full;
        using (var run = new Processor(Child.Start("unshare", arguments)))
        using (run.StartFeed(ticks))
        {
            full = run.Child.Wait();
        }

        Assert.Equal(1, full.ExitCode);
        Assert.Contains("the disk is full. Nothing is lost", full.Error);
        Assert.NotEmpty(full.Lines);
        Assert.Equal(full.Lines, Processor.Stored(Journal).Take(full.Lines.Length));

        using var resumed = Processor.Start(Journal);
        resumed.Feed(ticks).Child.Stop().Succeeded();
        var replayed = Child.RunTouchline("replay", ticks).Succeeded().Lines;
        Assert.Equal(replayed, Processor.Stored(Journal).Take(replayed.Length));
    }

    [Fact]
    public void A_second_writer_is_refused_changed_rules_are_journalled_and_missed_packets_are_a_gap()
    {
        var ticks = Processor.WriteTicks(_scratch, seconds: 200, "EUR/USD");
        using (var first = Processor.Start(Journal))
        {
            first.Feed(ticks, "--until-packet", "50");
            var second = Child.RunTouchline(Processor.Arguments(Journal));
            Assert.Equal(1, second.ExitCode);
            Assert.Contains($"another process (id {first.Child.Id}) is writing this journal", second.Error);
            first.Child.Stop().Succeeded();
        }

        using (var changed = Processor.Start(Journal, "--rules-as-of", "2016-01-04"))
        {
            Assert.Contains("--rules-as-of was not set and is now 2016-01-04", changed.Child.AwaitError("listening"));
            changed.Child.Stop().Succeeded();
        }

        using var resumed = Processor.Start(Journal);
        resumed.Feed(ticks, "--from-packet", "100").Child.Stop().Succeeded();
        var stored = Processor.Stored(Journal);
        Assert.Contains(stored, line => line.Contains("\"health\":\"gap\",\"first\":51,\"packets\":49"));
        Assert.Contains(stored, line => line.Contains("\"flags\":[\"gap\""));
        Assert.DoesNotContain("flags", stored[^1]);
        Assert.Equal(stored, Child.RunTouchline("replay", Journal).Succeeded().Lines);
    }

    [FactNeeding("timeout")]
    public void The_two_signals_that_timeout_passes_on_drain_the_run_as_one()
    {
        using var run = new Processor(Child.Start("timeout", ["10m", Child.TouchlinePath, .. Processor.Arguments(Journal)]));
        run.Feed(Processor.WriteTicks(_scratch, seconds: 20, "EUR/USD")).Child.Stop().Succeeded();
        Assert.Equal(2, Directory.GetFiles(Journal, "*.journal").Length);
    }

    [Theory]
    [InlineData("--journal-keep: '0' would keep nothing", "--journal", "j", "--journal-keep", "0")]
    [InlineData("--journal-sync: this needs --journal", "--journal-sync", "always")]
    [InlineData("--mold-requests: requests are answered from the journal", "--mold", "9000", "--mold-requests", "9001")]
    public void A_wrong_flag_is_explained(string message, params string[] flags)
    {
        var outcome = Child.RunTouchline(["run", .. flags]);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    public void Dispose() => _scratch.Dispose();
}
