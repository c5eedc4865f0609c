using System.IO.Compression;
using Touchline.Journal;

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
        foreach (var packed in Directory.GetFiles(Path.Combine(Fixtures, version)))
        {
            using var bytes = new GZipStream(File.OpenRead(packed), CompressionMode.Decompress);
            using var file = File.Create(_scratch.PathOf(Path.GetFileNameWithoutExtension(packed)));
            bytes.CopyTo(file);
        }

        var expected = File.ReadAllLines(_scratch.PathOf("events.jsonl"));
        string[] types = ["index", "listed", "alert", "touched", "settled", "feed"];
        Assert.All(types, type => Assert.Contains(expected, line => line.Contains($"\"{type}\"")));
        Assert.Equal(expected, Processor.Stored(_scratch.Folder));
        Assert.Equal(expected, Child.RunTouchline("replay", _scratch.Folder).Succeeded().Lines);

        using var source = JournalSource.Open(_scratch.Folder, Assert.Fail)!;
        using var resumed = EngineJournal.Open(new(_scratch.Folder), source.Setup, _ => { });
        Assert.Equal(expected.Length, resumed.Engine.LastSeq);
    }

    public void Dispose() => _scratch.Dispose();
}
