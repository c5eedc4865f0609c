namespace Touchline.Cli.Tests.Events;

public sealed class EventsCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Folder => _scratch.PathOf("journal");

    [Fact]
    public void Prints_from_a_seq_and_only_the_types_asked_for()
    {
        using var journal = new MadeJournal(Folder, "CL", "").Write(2_000);
        Assert.Equal(journal.Lines, Child.RunTouchline("events", Folder).Succeeded().Lines);
        Assert.Equal(
            journal.Lines.Skip(1_501).Where(line => line.Contains("\"feed\"")),
            Child.RunTouchline("events", Folder, "--from", "1502", "--emit", "feed").Succeeded().Lines);
    }

    [Fact]
    public void Follows_a_journal_that_does_not_exist_yet_until_interrupted()
    {
        using var follower = Child.StartTouchline("events", Folder, "--follow");
        follower.AwaitError("waiting for it");
        using var journal = new MadeJournal(Folder, "CL");
        follower.AwaitOutput(journal.Write(3).Lines[^1]);
        follower.AwaitOutput(journal.Write(1_500).Lines[^1]);
        Assert.Equal(journal.Lines, follower.Stop().Succeeded().Lines);
    }

    [Fact]
    public void Prints_all_before_damage_and_then_fails()
    {
        using var journal = new MadeJournal(Folder, "CL").Write(2_000);
        var bytes = File.ReadAllBytes(journal.Segments[1]);
        bytes[5_000] ^= 1;
        File.WriteAllBytes(journal.Segments[1], bytes);

        var outcome = Child.RunTouchline("events", Folder);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches(@"0000000002\.journal, byte \d+: the journal is damaged", outcome.Error);
        Assert.InRange(outcome.Lines.Length, 450, 600);
        Assert.Equal(journal.Lines.Take(outcome.Lines.Length), outcome.Lines);
    }

    [Fact]
    public void Says_where_retention_has_removed_the_start()
    {
        using var journal = new MadeJournal(Folder, "CL").Write(2_000);
        journal.Prune();
        var outcome = Child.RunTouchline("events", Folder).Succeeded();
        Assert.Contains($"the journal starts at event {2_001 - outcome.Lines.Length}", outcome.Error);
    }

    [Theory]
    [InlineData(1, "holds no journal", "events", ".")]
    [InlineData(2, "give the journal's folder", "events")]
    [InlineData(2, "--from: 'x' is not a whole number", "events", ".", "--from", "x")]
    [InlineData(2, "--mold: give this or a journal", "events", ".", "--mold", "9000")]
    [InlineData(2, "--subject: 'a.>' is not", "relay", ".", "--subject", "a.>")]
    public void A_wrong_call_is_explained(int status, string message, params string[] arguments)
    {
        var outcome = Child.RunTouchline(arguments);
        Assert.Equal(status, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    public void Dispose() => _scratch.Dispose();
}
