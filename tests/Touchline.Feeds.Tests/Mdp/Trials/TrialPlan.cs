using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;
using Touchline.Simulation.Exchange;

namespace Touchline.Feeds.Tests.Mdp.Trials;

/// <summary>A stretch of time in which something is out of action.</summary>
internal readonly record struct Outage(Timestamp From, Timestamp Until)
{
    public static Outage Random(Random random, int longestMilliseconds)
    {
        var from = random.Next(TrialExchange.Seconds * 1000);
        return new Outage(Packets.At(from), Packets.At(from + random.Next(longestMilliseconds)));
    }

    public bool Covers(Timestamp time) => time >= From && time < Until;
}

/// <summary>Which times of a packet are false, and by how much they are ahead.</summary>
internal readonly record struct FalseTime(bool IsSendingTime, bool IsTransactTime, long LeadNanos)
{
    public static FalseTime Random(Random random)
    {
        int[] seconds = [2, 4, 20, 45, 3600, 86_400];
        var kind = random.Next(1, 4);
        return new FalseTime((kind & 1) != 0, (kind & 2) != 0, seconds[random.Next(seconds.Length)] * Timestamp.NanosPerSecond);
    }

    public byte[] Apply(byte[] original)
    {
        var (packet, lead) = (original.ToArray(), LeadNanos);
        Shift(IsSendingTime, Packet.SendingTimeOffset);
        for (var at = Packet.HeaderLength; at < packet.Length; at += BitConverter.ToUInt16(packet, at))
        {
            Shift(IsTransactTime && new Message(packet.AsSpan(at)).Template.Kind is MessageKind.Book or MessageKind.Trades, at + Message.HeaderLength);
        }

        return packet;

        void Shift(bool isFalse, int at) => _ = isFalse && BitConverter.TryWriteBytes(packet.AsSpan(at), BitConverter.ToInt64(packet, at) + lead);
    }
}

/// <summary>What goes wrong in one run. The default plan loses nothing.</summary>
internal sealed record TrialPlan
{
    private const long Millisecond = Timestamp.NanosPerMillisecond;

    public FeedClock Clock { get; init; } = FeedClock.Feed;

    public LineFaults A { get; init; } = new();

    public LineFaults B { get; init; } = new();

    public LineFaults Recovery { get; init; } = new();

    public Outage OutageOfA { get; init; }

    public Outage OutageOfB { get; init; }

    /// <summary>The process is down, and then carries on from its journal. From the very start, this is a late join.</summary>
    public Outage Downtime { get; init; }

    /// <summary>The share of replay requests that are answered; null where there is no replay.</summary>
    public double? ReplaySuccess { get; init; }

    /// <summary>The first incremental packet from each of these times on is falsely stamped, on both lines and in replay.</summary>
    public IReadOnlyList<(Timestamp From, FalseTime Stamp)> FalseTimes { get; init; } = [];

    public bool HasWholeLine { get; init; }

    public static TrialPlan Random(Random random)
    {
        var plan = new TrialPlan
        {
            Clock = random.Next(3) == 0 ? FeedClock.System : FeedClock.Feed,
            A = Faults(random, latest: 80),
            B = Faults(random, latest: 80),
            Recovery = Faults(random, latest: 900) with { Drop = random.Next(6) == 0 ? 1 : 0.2 },
            OutageOfA = Outage.Random(random, 20_000),
            OutageOfB = Outage.Random(random, 20_000),
            ReplaySuccess = random.Next(3) switch { 0 => null, 1 => 0.7, _ => 1 },
        };

        // Its delay and its reordering together stay within the wait of 50 ms.
        var whole = Faults(random, latest: 24) with { Drop = 0 };
        return random.Next(8) switch
        {
            0 => plan with { HasWholeLine = true, A = whole, OutageOfA = default },
            1 => plan with { HasWholeLine = true, B = whole, OutageOfB = default },
            2 => plan with
            {
                Downtime = new Outage(Packets.Start, Packets.At(random.Next(30_000))),
                ReplaySuccess = random.Next(3) == 0 ? 0.7 : null,
            },
            3 => plan with { Downtime = Outage.Random(random, 3000) },
            4 or 5 => plan with
            {
                FalseTimes = [.. Enumerable.Range(0, 3).Select(part => (Packets.At((part * 20_000) + random.Next(3000, 12_000)), FalseTime.Random(random)))],
            },
            _ => plan,
        };
    }

    private static LineFaults Faults(Random random, int latest) => new()
    {
        Drop = random.NextDouble() * (random.Next(4) == 0 ? 0.3 : 0.02),
        Duplicate = random.NextDouble() * 0.1,
        Reorder = random.NextDouble() * 0.3,
        ReorderNanos = random.Next(1, latest) * Millisecond,
        DelayNanos = random.Next(latest) * Millisecond,
    };
}
