using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Operations.Cluster.Following;
using Touchline.Operations.Cluster.Log;

namespace Touchline.Cli.Tests.Cluster;

public sealed class LogTests
{
    private static readonly NodeState State = new()
    {
        Node = new("east"),
        NodeId = 1,
        LogId = 2,
        Position = 3,
        Term = 4,
        SnapshotAt = 5,
        End = new(6, 7) { Ahead = 8 },
        ReplicatedSeq = 9,
        PublishedSeq = 10,
    };

    [Fact]
    public void An_entry_of_version_1_keeps_its_bytes_and_any_other_or_a_cut_one_is_refused()
    {
        var stored = Convert.FromHexString(
            "544C4F47 01000000 02 0200000000000000 0400000000000000 0465617374 0100000000000000 0170 0B00000000000000 0500000000000000".Replace(" ", "")
            + "0600000000000000 07000000 0800000000000000 0900000000000000 0A00000000000000 0C00000000000000".Replace(" ", ""));
        var entry = LogEntry.After(State, EntryKind.Records, "p", journalId: 11, new Timestamp(12));

        Assert.Equal(stored, entry.ToBytes().ToArray());
        Assert.Equal(entry, LogEntry.Read(4, stored) with { Payload = default });
        Assert.All(Enumerable.Range(0, stored.Length), length => Assert.Throws<InvalidDataException>(() => LogEntry.Read(4, stored[..length])));
        stored[4] = 2;
        Assert.Contains("its format is version 2", Assert.Throws<InvalidDataException>(() => LogEntry.Read(4, stored)).Message);
    }

    [Fact]
    public void A_node_s_file_is_read_back_and_refused_when_damaged_or_of_another_version()
    {
        using var scratch = new Scratch();
        using var file = new NodeFile(scratch.Folder);
        Assert.Null(file.Read());
        file.Write(State);
        Assert.Equal(State, file.Read());

        var bytes = File.ReadAllBytes(scratch.PathOf("cluster"));
        Assert.Equal(16 + 168, bytes.Length);
        foreach (var (at, message) in new[] { (100, "damaged"), (8, "its version is 3") })
        {
            using var other = new Scratch();
            using var changed = new NodeFile(other.Folder);
            other.Write("cluster", [.. bytes[..at], (byte)(bytes[at] ^ 2), .. bytes[(at + 1)..]]);
            Assert.Contains(message, Assert.Throws<InputException>(() => changed.Read()).Message);
        }
    }

    [Fact]
    public void The_lease_is_short_only_after_a_leader_was_seen_at_work_and_long_again_after_an_outage()
    {
        static TimeSpan At(double seconds) => TimeSpan.FromSeconds(seconds);
        var lease = new LeaseWatch(At(0.5), isNewCluster: false);

        lease.NoteEntry(EntryKind.Release, At(0));
        Assert.Equal(At(2.5), lease.NoteSilence(At(0)));
        lease.NoteEntry(EntryKind.Records, At(1));
        Assert.Equal(At(0.25), lease.NoteSilence(At(1.25)));

        // An entry from before the outage says nothing of the leader now.
        lease.NoteOutage();
        lease.NoteEntry(EntryKind.Records, At(60));
        Assert.Equal(At(4.5), lease.NoteSilence(At(61)));
        lease.NoteEntry(EntryKind.Release, At(62));
        Assert.Equal(At(0), lease.NoteSilence(At(62)));
    }
}
