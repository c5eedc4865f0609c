using System.Runtime.InteropServices;
using Touchline.Benchmarks.Harness;
using Touchline.Market;

namespace Touchline.Benchmarks.Wire;

/// <summary>
/// One receiver and its sender, joined by multicast on the loopback of their own network namespace. There, no other receiver's ring or
/// XDP program sees their packets and slows them down.
/// </summary>
internal sealed class Lane(Bench bench, Receiver receiver, Schedule schedule) : IDisposable
{
    public const string Group = "239.1.1.1", Port = "14310", ReplyPort = "26400";

    private readonly string _folder = MountMemory(bench.Scratch($"lane-{Guid.NewGuid():N}"));
    private Tool? _receiving, _sending;

    public Bench Bench => bench;

    public Schedule Schedule => schedule;

    public string PathOf(string file) => Path.Combine(_folder, file);

    public void Listen()
    {
        _receiving = Tool.StartInto("/dev/null", "unshare", PrivateNetwork.Inside(receiver.Prepare(this)));
        _receiving.Await("listening");
    }

    public void WritePackets(Timestamp start)
    {
        using var packets = new FileStream(PathOf("packets"), FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 1 << 20);
        schedule.Start = start;
        schedule.Write(packets);
    }

    public void Send(bool takesTurns) => _sending = Tool.Start(
        "nsenter",
        [
            "-t", $"{_receiving!.Id}", "-n", bench.Compile("send.c"), Rig.SenderCore, Group, Port,
            PathOf("packets"), PathOf("sent"), ReplyPort, PathOf("replies"), takesTurns ? $"{_receiving.Id}" : "0",
        ]);

    public void AwaitSender() => _sending!.Wait();

    /// <summary>Stops the receiver, and checks that exactly the planned packets triggered. Lost packets excuse a difference, and are reported.</summary>
    public Reception Finish()
    {
        var resident = _receiving!.PeakResident;
        _receiving.Stop();
        var (sent, lost) = (ReadTimes("sent"), schedule.Packets - receiver.CountPackets(this));
        var triggers = receiver.Triggers(this).ToArray();
        int[] planned = [.. Enumerable.Range(0, schedule.Packets).Where(schedule.Triggers)];
        if (lost == 0 && (triggers.Length != planned.Length || !planned.Zip(triggers).All(IsFor)))
        {
            throw new BenchException($"the {triggers.Length} triggers of {receiver.Name} are not the {planned.Length} planned. {_receiving.Error}");
        }

        var timings = from pair in (lost == 0 ? planned : triggers.Select(trigger => schedule.PacketDueAt(trigger.Due))).Zip(triggers)
                      where pair.First >= 0
                      select new Timing(schedule.DueAt(pair.First), sent[pair.First], pair.Second.Done);
        return new Reception([.. timings]) { Lost = lost, ResidentBytes = resident };

        // A tick that was sent after its second had closed counts at the engine's clock, and so does its alert.
        bool IsFor((int Packet, (Timestamp Due, Timestamp Done) Trigger) pair) =>
            pair.Trigger.Due >= schedule.DueAt(pair.Packet) && (pair.Trigger.Due == schedule.DueAt(pair.Packet) || pair.Trigger.Due < sent[pair.Packet]);
    }

    public Timestamp[] ReadTimes(string file) => MemoryMarshal.Cast<byte, Timestamp>(File.ReadAllBytes(PathOf(file))).ToArray();

    /// <summary>What came back to the sender. The kernel stamped it, so these times owe nothing to the receiver's own account.</summary>
    public IEnumerable<(Timestamp Arrived, byte[] Bytes)> Replies()
    {
        using var reader = new BinaryReader(File.OpenRead(PathOf("replies")));
        for (var length = reader.BaseStream.Length; reader.BaseStream.Position < length;)
        {
            yield return (new Timestamp(reader.ReadInt64()), reader.ReadBytes(reader.ReadUInt16()));
        }
    }

    public void Dispose()
    {
        _sending?.Dispose();
        _receiving?.Dispose();
        Tool.Run("umount", "--lazy", _folder);
    }

    /// <summary>On a disk, the journal's syncs would have to flush these files too. The mount is private, so it goes however the harness ends.</summary>
    private static string MountMemory(string folder)
    {
        Tool.Run("mount", "-t", "tmpfs", "tmpfs", Directory.CreateDirectory(folder).FullName);
        return folder;
    }
}
