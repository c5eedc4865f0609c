using System.IO.Compression;
using Touchline.Engine.Catalog;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Cli.Tests.Events;

/// <summary>A journal of each format, recorded by <c>Fixtures/record.sh</c>. A change that fails here would strand users' journals.</summary>
public sealed class FixtureTests : IDisposable
{
    private static readonly string Fixtures = Path.Combine(Checkout.Root, "tests", "Touchline.Cli.Tests", "Events", "Fixtures");

    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("v1")]
    public void A_recorded_journal_is_printed_replayed_and_resumed(string version)
    {
        Unpack(version);
        var expected = File.ReadAllLines(_scratch.PathOf("events.jsonl"));
        string[] types = ["index", "listed", "alert", "touched", "settled", "feed"];
        Assert.All(types, type => Assert.Contains(expected, line => line.Contains($"\"{type}\"")));
        Assert.Equal(expected, Processor.Stored(_scratch.Folder));
        Assert.Equal(expected, Child.RunTouchline("replay", _scratch.Folder).Succeeded().Lines);

        using var source = JournalSource.Open(_scratch.Folder, Assert.Fail)!;
        using var resumed = EngineJournal.Open(new(_scratch.Folder), source.Setup, _ => { });
        Assert.Equal(expected.Length, resumed.Engine.LastSeq);
    }

    /// <summary>The recorded journal was stopped cleanly at the end of its first segment, and killed in its second.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_version_1_journal_resumes_under_todays_catalog_and_its_open_contracts_finish(bool wasKilled)
    {
        Unpack("v1");
        if (!wasKilled)
        {
            CutAfterLastSnapshot();
        }

        var (past, open) = (Processor.Stored(_scratch.Folder), JournalSource.ReadLatestState(_scratch.Folder).OpenContracts().ToArray());
        var ticks =
            _scratch.Write("later.csv", "time,symbol,bid,ask\n2020-09-14T15:00:01Z,EUR/USD,1.1750,1.1751\n2020-09-14T15:00:03Z,EUR/USD,1.1750,1.1751\n");
        using (var processor = Processor.Start(_scratch.Folder, "--only", "EUR/USD,CL", "--emit", "settled"))
        {
            processor.Feed(ticks).Child.AwaitOutput("T15:00:00Z\",\"underlying\":\"EUR/USD");
            Assert.Contains("the rules have changed", processor.Child.Stop().Succeeded().Error);
        }

        var stored = Processor.Stored(_scratch.Folder);
        var expired = open.Where(each => each.Contract.Expires <= Timestamp.Parse("2020-09-14T15:00:00Z")).ToArray();
        Assert.NotEmpty(expired);
        Assert.All(expired, each =>
            Assert.Single(stored, line => line.Contains("\"settled\"") && line.Contains($"\"{ContractIds.Format(each.Underlying, each.Contract)}\"")));
        Assert.Equal(past, stored[..past.Length]);
        Assert.Equal(stored, Child.RunTouchline("replay", _scratch.Folder).Succeeded().Lines);
        Assert.Equal(RulesText.Standard.BuiltIn, JournalSource.ReadLatestState(_scratch.Folder).Setup.Text.BuiltIn);
    }

    public void Dispose() => _scratch.Dispose();

    private void Unpack(string version)
    {
        foreach (var packed in Directory.GetFiles(Path.Combine(Fixtures, version)))
        {
            using var bytes = new GZipStream(File.OpenRead(packed), CompressionMode.Decompress);
            using var file = File.Create(_scratch.PathOf(Path.GetFileNameWithoutExtension(packed)));
            bytes.CopyTo(file);
        }
    }

    /// <summary>Leaves the journal as its clean stop did.</summary>
    private void CutAfterLastSnapshot()
    {
        using var reader = new LogReader(_scratch.Folder, EngineRecords.Content);
        reader.Seek(new LogPosition(2));
        Assert.NotNull(reader.ReadSnapshot());
        LogRepair.SetAside(_scratch.Folder, EngineRecords.Content, reader.Position);
    }
}
