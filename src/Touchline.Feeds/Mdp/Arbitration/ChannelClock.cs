using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>Tells the engine when each second of one channel is over.</summary>
internal struct ChannelClock(ushort channel, FeedSettings settings)
{
    private Timestamp _nextSecond;

    public readonly long GraceNanos { get; } = settings.GraceNanos;

    public readonly bool FollowsFeed { get; } = settings.Clock == FeedClock.Feed;

    /// <summary>When the grace of the next second runs out.</summary>
    public readonly Timestamp Due => _nextSecond.AddNanos(GraceNanos);

    public readonly Timestamp ClosedUntil => _nextSecond.AddNanos(-Timestamp.NanosPerSecond);

    /// <summary>No tick before this time is still to come.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance<TSink>(Timestamp time, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (time >= _nextSecond)
        {
            Skip(time);
            sink.Accept(Input.Clock(Timestamp.FromUnixSeconds(time.UnixSeconds), channel));
        }
    }

    /// <summary>Lets the seconds up to this time pass unannounced. A later one will close them too.</summary>
    public void Skip(Timestamp time) => _nextSecond = Timestamp.FromUnixSeconds(time.UnixSeconds + 1);
}
