using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>
/// Tells the engine when each second of one channel is over. A second that the host's clock ends is <em>confirmed</em> once the feed has
/// been heard past it, since any loss in it has shown by then.
/// </summary>
internal struct ChannelClock(ushort channel, FeedSettings settings)
{
    private Timestamp _nextSecond, _announced, _confirmed;

    public readonly long GraceNanos { get; } = settings.GraceNanos;

    public readonly bool FollowsFeed { get; } = settings.Clock == FeedClock.Feed;

    /// <summary>When the grace of the next second runs out.</summary>
    public readonly Timestamp Due => _nextSecond.AddNanos(GraceNanos);

    public readonly Timestamp ClosedUntil => _nextSecond.AddNanos(-Timestamp.NanosPerSecond);

    public readonly bool AwaitsConfirmation => _confirmed < _announced;

    /// <summary>No tick before a time is still to come.</summary>
    /// <param name="time">That time.</param>
    /// <param name="accountedUntil">Every loss before this has been reported.</param>
    /// <param name="sink">Takes the clock.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance<TSink>(Timestamp time, Timestamp accountedUntil, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (time >= _nextSecond)
        {
            Skip(time);
            _announced = ClosedUntil;
            Announce(accountedUntil, ref sink);
        }
    }

    /// <summary>Announces the last second again, if every loss before a time has been reported and that confirms more of them.</summary>
    public void Confirm<TSink>(Timestamp accountedUntil, ref TSink sink)
        where TSink : struct, IInputSink
    {
        if (accountedUntil - _confirmed >= Timestamp.NanosPerSecond)
        {
            Announce(accountedUntil, ref sink);
        }
    }

    /// <summary>Lets the seconds up to this time pass unannounced. A later one will close them too.</summary>
    public void Skip(Timestamp time) => _nextSecond = Timestamp.FromUnixSeconds(time.UnixSeconds + 1);

    private void Announce<TSink>(Timestamp accountedUntil, ref TSink sink)
        where TSink : struct, IInputSink
    {
        _confirmed = Timestamp.Min(_announced, Timestamp.FromUnixSeconds(accountedUntil.UnixSeconds));
        sink.Accept(Input.Clock(_announced, channel) with { UnconfirmedSeconds = int.CreateSaturating(_announced.UnixSeconds - _confirmed.UnixSeconds) });
    }
}
