using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Pipeline.Tests.Mold;

/// <summary>Events of every shape, each a function of its <c>seq</c>.</summary>
internal static class Samples
{
    public static EngineEvent Event(long seq)
    {
        var common = new EngineEvent { Seq = seq, Time = Timestamp.FromUnixSeconds(1_399_240_800 + seq), Underlying = new("EUR/USD"), Decimals = 5 };
        return (seq % 5) switch
        {
            1 => common with
            {
                Type = EventType.Settled,
                Value = new(1_382_200_000),
                Reason = Reason.Touch,
                Side = BarrierSide.Floor,
                Flags = IndexWarnings.Gap,
                LongCents = seq,
                ShortCents = 25_000,
                Contract = new Contract
                {
                    Floor = new(1_382_200_000),
                    Ceiling = new(1_407_200_000),
                    Expires = Timestamp.FromUnixSeconds(1_399_662_000),
                    TickSize = new(100_000),
                    Multiplier = 10_000,
                    PositionLimit = 2_500,
                    Issue = 2,
                    Kind = ContractKind.TouchBracket,
                    Decimals = 4,
                    MakerLimitIsPerStrike = true,
                },
            },
            2 => common with { Type = EventType.Rolled, Underlying = new("CL"), FromMonth = new(2020, 12, 1), ToMonth = new(2021, 1, 1) },
            3 => common with { Type = EventType.Feed, Underlying = default, Health = FeedHealth.Gap, Channel = 382, FirstPacket = 70_000, Packets = 3 },
            _ => common with { Type = EventType.Index, Value = new(-37_630_000_000 + (seq * 10_000)), Samples = 25, Basis = IndexBasis.Last },
        };
    }

    public static string Json(EngineEvent engineEvent) => EventWriter.ToJson(engineEvent);

    public static IEnumerable<string> Json(int first, int count) => Enumerable.Range(first, count).Select(seq => Json(Event(seq)));
}
