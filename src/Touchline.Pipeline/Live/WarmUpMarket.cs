using Touchline.Engine;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;
using Touchline.Pipeline.Embedding;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Live;

/// <summary>
/// The made-up market of the warm-up: a pair that swings through its barriers, a calm pair, and a future, with now and then a lost packet.
/// It also stands in for the user's handler and source, which must never see it.
/// </summary>
internal sealed class WarmUpMarket : ILiveHandler, ITickSource
{
    private const long TickSpacingNanos = 80 * Timestamp.NanosPerMillisecond;
    private const long PauseNanos = 20_000;
    private const int TicksBetweenLosses = 1500;
    private const long Pip = Price.Scale / 10_000, Cent = Price.Scale / 100;

    private static readonly Symbol SourcePair = new("AUD/USD");

    private Timestamp _latestSecond, _quotedSecond;

    /// <summary>Sends each tick as a packet of MDP 3.0, until the receiver is closed.</summary>
    public static void SendUntilRefused(UdpSender socket)
    {
        // Contracts are open on a Tuesday, and the next one is never so far ahead that its ticks are refused.
        var today = WallClock.Now.UtcDate;
        var tuesday = today.AddDays(1 + ((8 - (int)today.DayOfWeek) % 7));
        var (time, encoder, random) = (Timestamp.StartOf(tuesday).AddNanos(Timestamp.NanosPerDay / 2), new MdpEncoder(socket.Send), new Random(1));
        foreach (var (number, name) in new[] { "EUR/USD", "GBP/USD", CrudeOil(tuesday.AddMonths(1)), CrudeOil(tuesday.AddMonths(2)) }.Index())
        {
            encoder.Accept(new Input(new InstrumentDefinition(number, new Symbol(name))));
        }

        try
        {
            for (var count = 1; ; count++, WallClock.Sleep(PauseNanos))
            {
                encoder.Accept(new Input(TickOf(count, time = time.AddNanos(TickSpacingNanos), noise: random.Next(8))));
                encoder.Flush();
                encoder.Packets.Sequence += count % TicksBetweenLosses == 0 ? 1u : 0;
            }
        }
        catch (IOException)
        {
            socket.Dispose();
        }
    }

    public void OnEvent(in EngineEvent engineEvent, LiveEngine engine)
    {
        if (engineEvent.Type == EventType.Index && engine.TryGetIndicative(engineEvent.Underlying, out var indicative))
        {
            _latestSecond = Timestamp.Max(_latestSecond, engineEvent.Time);
            engine.RemoveBarrier(engine.AddBarrier(engineEvent.Underlying, BarrierSide.Floor, default));
            engine.AddBarrier(engineEvent.Underlying, BarrierSide.Ceiling, indicative.Value);
        }
    }

    public bool Poll(TickWriter ticks)
    {
        var isNew = _latestSecond > _quotedSecond;
        if (isNew)
        {
            ticks.Quote(SourcePair, _quotedSecond = _latestSecond, new Price(6600 * Pip), new Price(6601 * Pip));
        }

        return isNew;
    }

    private static string CrudeOil(DateOnly month) => $"CL{"FGHJKMNQUVXZ"[month.Month - 1]}{month.Year % 10}";

    private static Tick TickOf(int count, Timestamp time, int noise)
    {
        var (instrument, swing) = (count % 4, Math.Abs((count % 1200) - 600));
        var bid = (instrument == 0 ? 11_000 + (2 * swing) + noise : 13_000 + noise) * Pip;
        return instrument < 2
            ? Tick.Quote(time, instrument, new Price(bid), new Price(bid + Pip), bidSize: 1, askSize: 1)
            : Tick.Trade(time, instrument, new Price((7000 + noise) * Cent), size: 1, tradeId: count);
    }
}
