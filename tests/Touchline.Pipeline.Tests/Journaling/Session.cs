using Touchline.Engine;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Pipeline.Tests.Mold;

namespace Touchline.Pipeline.Tests.Journaling;

/// <summary>A seeded feed of EUR/USD that moves enough to touch brackets, and the ways to drive an engine and a journal with it.</summary>
internal static class Session
{
    public const ushort Channel = 320;

    public static EngineSetup Setup { get; } = EngineSetup.Standard.With(new EngineOptions { Underlyings = ["EUR/USD"], Live = true });

    /// <summary>The inputs of each packet.</summary>
    public static List<Input[]> Packets(int count)
    {
        var (random, time, bid) = (new Random(11), Timestamp.Parse("2014-05-05T14:00:00Z"), 138_700L);
        List<Input[]> packets = [];
        for (var sequence = 1u; sequence <= count; sequence++)
        {
            time = time.AddNanos(random.Next(900) * Timestamp.NanosPerMillisecond);
            List<Input> inputs = sequence == 1 ? [new(new InstrumentDefinition(0, new("EUR/USD")), Channel)] : [];
            if (sequence % 97 == 0)
            {
                inputs.AddRange(Input.Gap(time.AddNanos(-1), time, Channel), Input.HealthChange(time, Channel, FeedHealth.Gap, sequence, 1));
            }

            for (var ticks = random.Next(1, 4); ticks > 0; ticks--)
            {
                bid += random.Next(-6, 6) + (sequence / 300 % 2 == 0 ? 4 : -3);
                inputs.Add(new(Tick.Quote(time, 0, new(bid * 10_000), new((bid + 10) * 10_000)), Channel));
            }

            packets.Add([.. inputs, Input.PacketEnd(time, Channel, sequence)]);
        }

        return packets;
    }

    /// <summary>The events of an engine, as JSON. By default it is a new one, which no journal has touched.</summary>
    public static List<string> Unbroken(IEnumerable<Input> inputs, TickEngine? engine = null)
    {
        engine ??= Setup.Build();
        var sink = new Printer([]);
        foreach (var input in inputs)
        {
            engine.Apply(input, ref sink);
        }

        return sink.Lines;
    }

    public static void Feed(EngineJournal journal, ReadOnlySpan<Input> packet)
    {
        foreach (var input in packet)
        {
            journal.Record(input);
        }

        var sink = new Recorder(journal);
        foreach (var input in packet)
        {
            journal.Engine.Apply(input, ref sink);
        }

        journal.Commit();
    }

    /// <summary>Feeds the packets that the journal has not seen.</summary>
    public static void FeedRest(EngineJournal journal, IEnumerable<Input[]> packets)
    {
        var seen = Remembered(journal).LastOrDefault(input => input.Kind == InputKind.PacketEnd).Sequence;
        foreach (var packet in packets.Where(packet => packet[^1].Sequence > seen))
        {
            Feed(journal, packet);
        }
    }

    public static List<Input> Remembered(EngineJournal journal)
    {
        var sink = new Collector([]);
        journal.RestoreFeed(ref sink);
        return sink.Inputs;
    }

    public static List<string> Stored(string folder, List<string>? lines = null)
    {
        lines ??= [];
        using var follower = new EventFollower(folder);
        while (follower.TryRead(out var stored))
        {
            lines.Add(Samples.Json(stored));
        }

        _ = follower.CheckEnd();
        return lines;
    }

    public static List<string> Replayed(string folder)
    {
        using var source = JournalSource.Open(folder, _ => { })!;
        var engine = source.BuildEngine();
        return Unbroken(Read(source), engine);
    }

    public static IEnumerable<Input> Read(JournalSource source)
    {
        var batch = new Input[100];
        for (int count; (count = source.Read(batch)) > 0;)
        {
            foreach (var input in batch[..count])
            {
                yield return input;
            }
        }
    }

    private readonly record struct Printer(List<string> Lines) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => Lines.Add(Samples.Json(engineEvent));
    }

    private readonly struct Recorder(EngineJournal journal) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => journal.Record(engineEvent);
    }

    private readonly record struct Collector(List<Input> Inputs) : IInputSink
    {
        public void Accept(in Input input) => Inputs.Add(input);
    }
}
