using System.Runtime.InteropServices;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Tests.Captures;
using Touchline.Feeds.Tests.Mdp.Trials;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Mdp;

/// <summary>Seeded damage to packets and captures never crashes or hangs a reader, and never yields an input that breaks its promises.</summary>
public class MutationTests
{
    private static readonly byte[] Extremes = [0, 1, 2, 9, 10, 11, 0x7F, 0x80, 0xFE, 0xFF];

    [Fact]
    public void Damaged_packets_give_sound_inputs_and_nothing_past_their_end_is_read()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var settings = Listener.Usual with
            {
                Clock = (FeedClock)random.Next(2),
                CountFills = random.Next(2) == 0,
                MaxInstruments = 16,
                Channels = [new(Packets.Channel, HasReplay: random.Next(2) == 0)],
            };
            var (amongZeros, amongOnes) = (new Listener(settings), new Listener(settings));
            foreach (var sent in new TrialExchange(random).Packets)
            {
                var bytes = random.Next(4) == 0 ? Mutate(sent.Bytes, random) : sent.Bytes;
                var line = random.Next(20) == 0 ? (FeedLine)random.Next(6) : sent.Feed;
                amongZeros.HearWithin(0x00, line, bytes, sent.Time);
                amongOnes.HearWithin(0xFF, line, bytes, sent.Time);
            }

            AssertSound(amongZeros.Drain().Inputs, settings.MaxInstruments);
            Assert.Equal(amongZeros.News(clocks: true, names: true), amongOnes.Drain().News(clocks: true, names: true));
            Assert.True(amongZeros[FeedCounter.MalformedDatagrams] > 0 && amongZeros[FeedCounter.Packets] > 0, $"Seed {seed} tried nothing.");
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_damaged_capture_is_read_or_refused(bool isPcapng)
    {
        var random = new Random(1);
        var writer = isPcapng ? new CaptureWriter().Section().Interface(resolution: 9) : new CaptureWriter().PcapHeader();
        foreach (var frame in new TrialExchange(random).Packets.Take(6).Select(sent => CaptureWriter.Frame(sent.Bytes)))
        {
            _ = isPcapng ? writer.Enhanced(frame) : writer.Record(frame);
        }

        var readings = Enumerable.Range(0, 2000).Select(_ => CaptureReading.Of(Mutate(writer.Bytes, random))).ToList();

        readings.ForEach(reading => AssertSound(reading.Inputs, instruments: 512));
        Assert.Contains(readings, reading => reading.Error is not null);
        Assert.Contains(readings, reading => reading.Error is null && reading.Inputs.Count > 0);
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        List<byte> bytes = [.. original];
        for (var changes = random.Next(1, 4); changes > 0 && bytes.Count > 0; changes--)
        {
            var at = random.Next(random.Next(2) == 0 ? bytes.Count : Math.Min(bytes.Count, 80));
            var length = Math.Min(1 << random.Next(4), bytes.Count - at);
            switch (random.Next(10))
            {
                case 0:
                    bytes.RemoveRange(at, random.Next(2) == 0 ? length : bytes.Count - at);
                    break;
                case 1:
                    bytes.InsertRange(at, bytes[at..(at + length)]);
                    break;
                case < 6:
                    CollectionsMarshal.AsSpan(bytes).Slice(at, length).Fill(Extremes[random.Next(Extremes.Length)]);
                    break;
                default:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
            }
        }

        return [.. bytes];
    }

    private static void AssertSound(List<Input> inputs, int instruments)
    {
        var defined = new bool[instruments];
        foreach (var input in inputs)
        {
            var tick = input.Tick;
            Assert.True(input.Kind switch
            {
                InputKind.Definition => defined[input.Definition.Instrument] = !input.Definition.Symbol.IsEmpty,
                InputKind.Tick => defined[tick.Instrument] && tick.Time.IsInRange && IsSound(tick.Price) && IsSound(tick.Ask) && tick.Size >= 0,
                InputKind.Gap => input.GapInstrument == Input.AllInstruments || defined[input.GapInstrument],
                _ => input.Time.IsInRange,
            });
        }

        static bool IsSound(Price price) => price.IsNone || Math.Abs(price.Nanos) <= Price.MaxValue.Nanos;
    }
}
