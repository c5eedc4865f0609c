using NATS.Client.JetStream.Models;
using Touchline.Cli.Tests.Events;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Journal.Replication;
using Touchline.Operations.Relay;

namespace Touchline.Cli.Tests.Relay;

public sealed class RelayTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Folder => _scratch.PathOf("journal");

    [FactNeeding(NatsCluster.Server)]
    public async Task Each_event_is_stored_once_and_in_order_across_kills_of_the_relay_and_the_server()
    {
        using var nats = new NatsCluster(1);

        // With so short a window, nothing can rest on the server's own check for duplicates.
        await CreateStream(nats, new("TOUCHLINE", ["touchline.>"]) { DuplicateWindow = TimeSpan.FromMilliseconds(100) });
        using var journal = new MadeJournal(Folder, "EUR/USD", "CL", "CL", "").Write(4_000);
        using (Child.StartTouchline("relay", Folder, "--server", nats.Urls))
        {
            await nats.AwaitMessagesAsync(500);
        }

        using var relay = Child.StartTouchline("relay", Folder, "--server", nats.Urls);
        await nats.AwaitMessagesAsync(2_000);
        nats.Kill(0);
        journal.Write(2_000);
        relay.AwaitError("Trying again");
        nats.Start(0);
        await nats.AwaitMessagesAsync(6_000);
        relay.Stop().Succeeded();
        Assert.Contains("relayed 0 events; none is left up to seq 6000", Once(nats).Succeeded().Error);

        var subjects = (await nats.ConsumeAsync()).ToLookup(message => message.Subject, message => message.Body);
        Assert.Equal(3, subjects.Count);
        Assert.Equal(journal.Lines.Where(line => line.Contains("EUR/USD")), subjects["touchline.EURUSD"]);
        Assert.Equal(journal.Lines.Where(line => line.Contains("\"CL\"")), subjects["touchline.CL"]);
        Assert.Equal(journal.Lines.Where(line => line.Contains("\"feed\"")), subjects.Single(each => each.Key.Contains(".feed.")));
    }

    [FactNeeding(NatsCluster.Server)]
    public async Task One_subject_is_published_many_events_to_a_round_trip()
    {
        using var nats = new NatsCluster(1, "--trace");
        using var journal = new MadeJournal(Folder, "CL").Write(3_000);
        Once(nats).Succeeded();
        Assert.Equal(journal.Lines, (await nats.ConsumeAsync()).Select(message => message.Body));

        // The server traces each message as it reads it, and each answer as it queues it. One at a time, the two would alternate.
        var order = string.Concat(nats.Log(0).Split('\n')
            .Select(line => line.Contains("[HPUB touchline.CL") ? "P" : line.Contains("->> [MSG _INBOX") ? "a" : ""));
        Assert.Contains("PP", order);
    }

    [FactNeeding(NatsCluster.Server)]
    public async Task A_stream_that_is_deleted_is_created_and_filled_again_whether_or_not_new_events_come()
    {
        using var nats = new NatsCluster(1);
        using var journal = new MadeJournal(Folder, "EUR/USD", "CL").Write(50);
        using var relay = Child.StartTouchline("relay", Folder, "--server", nats.Urls);
        foreach (var more in new[] { 30, 0 })
        {
            await nats.AwaitMessagesAsync(journal.Lines.Count);
            await nats.AskAsync(async (context, stop) => await context.DeleteStreamAsync("TOUCHLINE", stop));
            journal.Write(more);
            await nats.AwaitMessagesAsync(journal.Lines.Count);
            Assert.Equal(journal.Lines, (await nats.ConsumeAsync()).Select(message => message.Body));
        }

        Assert.Contains("stream TOUCHLINE was deleted", relay.Stop().Succeeded().Error);
    }

    [FactNeeding(NatsCluster.Server)]
    public async Task Relays_that_break_each_other_s_batches_still_store_each_event_once_and_in_order()
    {
        using var nats = new NatsCluster(1);
        using var east = new MadeJournal(_scratch.PathOf("east"), "CL").Write(1);
        using var west = new MadeJournal(_scratch.PathOf("west"), "NG", "SI", "SI").Write(1);
        using var eastRelay = Child.StartTouchline("relay", east.Folder, "--server", nats.Urls);
        using var westRelay = Child.StartTouchline("relay", west.Folder, "--server", nats.Urls);
        await nats.AwaitMessagesAsync(2);
        for (var round = 0; round < 50; round++)
        {
            east.Write(60);
            west.Write(60);
        }

        await nats.AwaitMessagesAsync(6_002);
        var consumed = await nats.ConsumeAsync();
        Assert.Equal(east.Lines, consumed.Where(message => message.Subject == "touchline.CL").Select(message => message.Body));
        Assert.Equal(
            west.Lines.OrderBy(line => line.Contains("\"SI\"")),
            consumed.Where(message => message.Subject != "touchline.CL").OrderBy(message => message.Subject).Select(message => message.Body));
    }

    [FactNeeding(NatsCluster.Server)]
    public async Task From_a_cluster_node_s_journal_only_replicated_events_are_relayed()
    {
        using var nats = new NatsCluster(1);
        using var journal = new MadeJournal(Folder, "CL").Write(20);
        using var node = new NodeFile(Folder);
        node.Write(new NodeState { ReplicatedSeq = 12 });
        Once(nats).Succeeded();
        Assert.Equal(journal.Lines[..12], (await nats.ConsumeAsync()).Select(message => message.Body));
    }

    [FactNeeding(NatsCluster.Server)]
    public async Task Events_that_retention_took_before_they_were_relayed_stop_the_relay_until_it_is_told_to_go_on()
    {
        using var nats = new NatsCluster(1);
        using var journal = new MadeJournal(Folder, "CL").Write(10);
        Once(nats).Succeeded();
        journal.Write(1_500).Prune();

        var refusal = Once(nats);
        Assert.Equal(1, refusal.ExitCode);
        var from = refusal.Error.Split("Give --from ")[1].Split(' ')[0];
        Once(nats, "--from", from).Succeeded();
        string[] expected = [.. journal.Lines[..10], .. journal.Lines[(int.Parse(from, null) - 1)..]];
        Assert.Equal(expected, (await nats.ConsumeAsync()).Select(message => message.Body));
    }

    [FactNeeding(NatsCluster.Server)]
    public void A_journal_that_has_lost_relayed_events_is_refused()
    {
        using var nats = new NatsCluster(1);
        var journal = new MadeJournal(Folder, "CL").Write(20);
        journal.Dispose();
        Once(nats).Succeeded();
        File.WriteAllBytes(journal.Segments[0], File.ReadAllBytes(journal.Segments[0])[..600]);
        LogRepair.Salvage(Folder, EngineRecords.Content);
        Assert.Contains("holds an event 20 that this journal does not", Once(nats).Error);
    }

    [FactNeeding(NatsCluster.Server)]
    public async Task A_new_journal_may_follow_an_old_on_a_subject_but_not_run_beside_it()
    {
        using var nats = new NatsCluster(1);
        using var old = new MadeJournal(_scratch.PathOf("old"), "CL").Write(5);
        using var relay = Child.StartTouchline("relay", old.Folder, "--server", nats.Urls);
        await nats.AwaitMessagesAsync(5);
        using var journal = new MadeJournal(Folder, "CL").Write(3);
        Assert.Contains("relayed 3 events", Once(nats).Succeeded().Error);

        old.Write(1);
        Assert.Contains("touchline.CL: something else is publishing to this subject", relay.Wait().Error);
    }

    [FactNeeding(NatsCluster.Server)]
    public async Task A_stream_that_cannot_serve_is_refused()
    {
        using var nats = new NatsCluster(1);
        using var journal = new MadeJournal(Folder, "CL").Write(1);
        await CreateStream(nats, new("QUEUE", ["queue.>"]) { Retention = StreamConfigRetention.Workqueue });
        await CreateStream(nats, new("OTHER", ["other.>"]));
        Assert.Contains("Give it the limits policy", Once(nats, "--stream", "QUEUE", "--subject", "queue").Error);
        Assert.Contains("does not take the subjects touchline.>", Once(nats, "--stream", "OTHER").Error);
    }

    [FactNeeding(NatsCluster.Server)]
    public void A_wrong_password_or_an_absent_server_fails_without_showing_the_password()
    {
        using var nats = new NatsCluster(1, "--user", "relay", "--pass", "right");
        using var journal = new MadeJournal(Folder, "CL").Write(1);
        Outcome Relay(string password, params string[] flags) =>
            Child.RunTouchline(["relay", Folder, "--server", nats.Urls.Replace("//", $"//relay:{password}@"), .. flags]);

        Relay("right", "--once").Succeeded();
        var refused = Relay("mistaken");
        nats.Kill(0);
        var absent = Relay("mistaken", "--timeout", "100ms");
        Assert.Equal((1, 1), (refused.ExitCode, absent.ExitCode));
        Assert.Contains("Authorization Violation", refused.Error);
        Assert.DoesNotContain("mistaken", refused.Error + absent.Error);
    }

    [Theory]
    [InlineData("EUR/USD", "EURUSD")]
    [InlineData("BRK.B *>", "BRK_B___")]
    [InlineData("", "feed.SESSION")]
    public void An_underlying_is_one_plain_word_of_a_subject(string underlying, string word) =>
        Assert.Equal($"x.{word}", new EventMessages("x", "SESSION").SubjectOf(new(underlying)));

    public void Dispose() => _scratch.Dispose();

    private static Task<StreamInfo> CreateStream(NatsCluster nats, StreamConfig config) =>
        nats.AskAsync(async (context, stop) => (await context.CreateStreamAsync(config, stop)).Info);

    private Outcome Once(NatsCluster nats, params string[] flags) => Child.RunTouchline(["relay", Folder, "--server", nats.Urls, "--once", .. flags]);
}
