using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Benchmarks.Wire;

/// <summary><c>receive.c</c>, timed on the same packets that make Touchline alert.</summary>
/// <param name="Path">How it reads.</param>
/// <param name="Answers">Whether it is timed until its answer is back at the sender, or only until it holds the packet.</param>
internal sealed record BaselineReceiver(string Path, bool Answers = true) : Receiver(Path)
{
    public override string Name => $"C that only {(Answers ? "answers" : "reads")}, by {Path}";

    public override string[] Prepare(Lane lane)
    {
        File.WriteAllBytes(lane.PathOf("triggers"), [.. Enumerable.Range(0, lane.Schedule.Packets).Select(each => (byte)(lane.Schedule.Triggers(each) ? 1 : 0))]);
        string[] command = [lane.Bench.Compile("receive.c"), Path, Rig.ReceiverCore, Lane.Group, Lane.Port, lane.PathOf("triggers"), lane.PathOf("arrivals")];
        return Answers ? [.. command, Lane.ReplyPort] : command;
    }

    public override long CountPackets(Lane lane) => lane.ReadTimes("arrivals").Count(arrival => arrival != default);

    public override IEnumerable<(Timestamp Due, Timestamp Done)> Triggers(Lane lane) => Answers
        ? lane.Replies().Select(reply => (new Packet(reply.Bytes).SendingTime, reply.Arrived))
        : from arrival in lane.ReadTimes("arrivals").Index()
          where arrival.Item != default && lane.Schedule.Triggers(arrival.Index)
          select (lane.Schedule.DueAt(arrival.Index), arrival.Item);
}
