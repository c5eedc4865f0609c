using System.Text;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;

namespace Touchline.Benchmarks.Wire;

/// <summary>
/// One receiver's packets, and when each is due. A packet has two quotes for one of 13 currency pairs, whose midpoints lie equally far
/// below and above a point halfway between a bracket's floor and the next price. After both, the indicative value rounds up, to inside the
/// bracket. When the low quote comes first, the value is on the floor for one tick, so the packets that alert are known beforehand.
/// </summary>
internal sealed class Schedule
{
    /// <summary>
    /// Receivers take turns of this length, so that the host's fast and slow spells fall on all alike. A pair's turns and changeovers must
    /// not add up to nearly half a second or a second, or else the host's periodic work keeps falling on the same receiver.
    /// </summary>
    public const double TurnSeconds = 0.1;

    private const int Underlyings = 13, LeadInQuotesPerPacket = 12;
    private const long Second = Timestamp.NanosPerSecond, Millisecond = Timestamp.NanosPerMillisecond;
    private const long Turn = (long)(TurnSeconds * Second), LeadInGap = 25_000;

    /// <summary>Between turns, <c>send.c</c> collects the last replies, suspends one receiver and resumes the next.</summary>
    private const long Changeover = 45 * Millisecond;

    /// <summary>The lead-in fills the windows before the start, a whole second. The brackets are listed then, within this time.</summary>
    private const long FirstTurnAt = 150 * Millisecond;

    private const long Point = 10_000, Floor = 130_000 * Point;

    private readonly List<long> _offsets = [];
    private readonly int _leadIn, _packetsPerTrigger;

    /// <param name="load">The traffic.</param>
    /// <param name="place">This receiver's place in the order of turns.</param>
    /// <param name="receivers">How many take turns. One alone runs without a break.</param>
    public Schedule(Load load, int place, int receivers)
    {
        (_leadIn, _packetsPerTrigger) = (load.SamplesHeld / LeadInQuotesPerPacket, load.PacketsPerTrigger);
        var leadInAt = -(receivers - place) * ((_leadIn * LeadInGap) + Changeover);
        _offsets.AddRange(Enumerable.Range(0, _leadIn).Select(packet => leadInAt + (packet * LeadInGap)));
        var idle = receivers == 1 ? 0 : (receivers * (Turn + Changeover)) - Turn;
        for (long time = 0; time < load.Seconds * Second; time += Second / load.RateAt((double)time / Second))
        {
            _offsets.Add(FirstTurnAt + (place * (Turn + Changeover)) + time + (time / Turn * idle));
        }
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
        floor = {new Price(Floor)}
        ceiling = 1.5
        expires = {DateTime.UtcNow.AddDays(2):yyyy-MM-dd}T12:00:00


        """));

    public int Packets => _offsets.Count;

    /// <summary>The whole second that offsets count from.</summary>
    public Timestamp Start { get; set; }

    /// <summary>How long before the start the first packet is due.</summary>
    public long LeadNanos => -_offsets[0];

    public bool Triggers(int packet) => packet >= _leadIn && (packet - _leadIn + 1) % _packetsPerTrigger == 0;

    public Timestamp DueAt(int packet) => Start.AddNanos(_offsets[packet]);

    /// <summary>The packet that was due at a time; negative if there is none.</summary>
    public int PacketDueAt(Timestamp time) => _offsets.BinarySearch(time - Start);

    /// <summary>Writes the packets for <c>send.c</c>. Each quote's exchange time is its packet's intended send time.</summary>
    public void Write(Stream stream)
    {
        using var file = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        var random = new Random(1);
        var encoder = new MdpEncoder(packet =>
        {
            file.Write((ushort)packet.Length);
            file.Write(packet);
        });
        for (var packet = 0; packet < Packets; packet++)
        {
            var instrument = packet % Underlyings;
            var quotes = packet < _leadIn ? LeadInQuotesPerPacket : 2;
            if (packet < Underlyings)
            {
                encoder.Accept(new Input(new InstrumentDefinition(instrument, new Symbol($"U{instrument}"))));
                quotes = 2;
            }

            for (; quotes > 0; quotes -= 2)
            {
                var distance = random.Next(4) * Point;
                var (low, high) = (Floor - distance, Floor + Point + distance);
                Quote(Triggers(packet) ? low : high, halfSpread: 4 * Point);
                Quote(Triggers(packet) ? high : low, halfSpread: 5 * Point);
            }

            encoder.Flush();

            // The spread alternates, so that no quote repeats the one before it.
            void Quote(long midpoint, long halfSpread) =>
                encoder.Accept(new Input(Tick.Quote(DueAt(packet), instrument, new(midpoint - halfSpread), new(midpoint + halfSpread), 1, 1)));
        }
    }
}
