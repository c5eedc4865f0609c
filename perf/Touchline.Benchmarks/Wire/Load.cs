using System.Text;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;

namespace Touchline.Benchmarks.Wire;

/// <summary>
/// Quotes for 13 currency pairs, one a packet, on a fixed schedule. Every other one is for a pair whose indicative value is steered on to
/// a barrier and off again, so the packets that trigger an alert are known beforehand. At whole seconds it is inside, so the bracket lives on.
/// </summary>
internal sealed class Load
{
    private const int Underlyings = 13;
    private const int PacketsPerTrigger = 50;
    private const long Second = Timestamp.NanosPerSecond;
    private const long Point = 10_000;
    private const long Barrier = 140_000 * Point;

    /// <summary>The windows fill before the first whole second, at which the brackets are listed.</summary>
    private const long LeadInNanos = Second / 5;

    private readonly (long Offset, int Instrument, long Midpoint)[] _quotes;

    /// <param name="seconds">How long it lasts after the lead-in.</param>
    /// <param name="rateAt">Packets a second, by the seconds since the lead-in.</param>
    public Load(double seconds, Func<double, int> rateAt)
    {
        var offsets = new List<long>();
        for (var offset = -LeadInNanos; offset < seconds * Second; offset += Second / rateAt((double)offset / Second))
        {
            offsets.Add(offset);
        }

        (_quotes, Triggers) = (new (long, int, long)[offsets.Count], new bool[offsets.Count]);
        Wander(offsets);
        Steer(offsets);
    }

    /// <summary>Rules that give each pair a bracket, on any day of the week.</summary>
    public static string Rules => string.Concat(Enumerable.Range(0, Underlyings).Select(each => $"""
        [underlying.U{each}]
        like = "EUR/USD"
        weekends = true
        series = false

        [[contract]]
        underlying = "U{each}"
        kind = "touch-bracket"
        floor = 1.3
        ceiling = {(each == 0 ? new Price(Barrier).ToString() : "1.5")}
        expires = {DateTime.UtcNow.AddDays(2):yyyy-MM-dd}T12:00:00


        """));

    /// <summary>For each packet, whether it causes an alert.</summary>
    public bool[] Triggers { get; }

    public int Packets => _quotes.Length;

    public int TriggerCount => Triggers.Count(triggers => triggers);

    /// <summary>The first start that leaves time to write the packets and to launch their sender.</summary>
    public Timestamp NextStart(Timestamp now) => Timestamp.FromUnixSeconds(now.AddNanos(LeadInNanos + (Second / 2) + (Packets * 2000L)).UnixSeconds + 1);

    public Timestamp DueAt(int packet, Timestamp start) => start.AddNanos(_quotes[packet].Offset);

    /// <summary>Writes the packets for <c>send.c</c>. Each quote's exchange time is its packet's intended send time.</summary>
    public void Write(Stream stream, Timestamp start)
    {
        using var file = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        var encoder = new MdpEncoder(packet =>
        {
            file.Write((ushort)packet.Length);
            file.Write(packet);
        });
        foreach (var (packet, (offset, instrument, midpoint)) in _quotes.Index())
        {
            if (packet < 2 * (Underlyings - 1) && (packet == 0 || instrument > 0))
            {
                encoder.Accept(new Input(new InstrumentDefinition(instrument, new Symbol($"U{instrument}"))));
            }

            encoder.Accept(new Input(Tick.Quote(start.AddNanos(offset), instrument, new(midpoint - (5 * Point)), new(midpoint + (5 * Point)), 1, 1)));
            encoder.Flush();
        }
    }

    private void Wander(List<long> offsets)
    {
        var (random, points) = (new Random(1), new long[Underlyings]);
        for (var packet = 1; packet < offsets.Count; packet += 2)
        {
            var instrument = 1 + (packet / 2 % (Underlyings - 1));
            points[instrument] += random.Next(-1, 2);
            _quotes[packet] = (offsets[packet], instrument, Barrier + (points[instrument] * Point));
        }
    }

    /// <summary>With midpoints on the barrier or one point below, the mean rounds to the barrier once as many are on it as below.</summary>
    private void Steer(List<long> offsets)
    {
        const int Resting = -4;
        var window = new Queue<(long Offset, int Side)>();
        var (balance, lastTrigger) = (0, 0);
        for (var packet = 0; packet < offsets.Count; packet += 2)
        {
            var (offset, soon) = (offsets[packet], offsets[Math.Min(packet + PacketsPerTrigger, offsets.Count - 1)]);
            var mayRise = offset >= 0 && offset / Second == soon / Second && packet - lastTrigger >= PacketsPerTrigger + (2 * Resting);
            var (side, wasInside) = (balance < Resting || (mayRise && balance < 0) ? 1 : -1, balance < 0);
            window.Enqueue((offset, side));
            for (balance += side; window.Peek().Offset < offset - (10 * Second);)
            {
                balance -= window.Dequeue().Side;
            }

            _quotes[packet] = (offset, 0, side > 0 ? Barrier : Barrier - Point);
            Triggers[packet] = offset >= 0 && wasInside && balance >= 0;
            lastTrigger = Triggers[packet] ? packet : lastTrigger;
        }
    }
}
