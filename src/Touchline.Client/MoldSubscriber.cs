using System.Diagnostics;
using System.Net;
using Touchline.Client;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Mold;

/// <summary>
/// Receives the binary events of <c>touchline run</c> in order, once each, and asks again for any that are lost. It starts no
/// thread and does not allocate: the caller drives it, from one thread.
/// </summary>
public sealed class MoldSubscriber : IDisposable
{
    private const int MaxDatagram = 9000;

    private readonly MoldSubscription _subscription;
    private readonly MoldSequencer _sequencer;
    private readonly UdpReceiver _socket;
    private readonly MoldRequester? _requester;
    private readonly DatagramBatch _batch = new(MaxDatagram);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _heardAt;
    private (long Seq, TimeSpan Since) _hole;
    private long _oldestKept;
    private Symbol _otherSession;

    /// <summary>Opens the sockets.</summary>
    /// <exception cref="IOException">The address cannot be listened on.</exception>
    /// <exception cref="FormatException">The host has no such interface.</exception>
    public MoldSubscriber(MoldSubscription subscription)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(subscription.From ?? 1, 1, nameof(subscription));
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(subscription.RetryAfter, TimeSpan.Zero, nameof(subscription));
        _subscription = subscription;
        _sequencer = new MoldSequencer(subscription.From ?? 0, new Symbol(subscription.Session ?? ""));
        var on = subscription.Interface is { } name ? HostInterface.Find(name) : HostInterface.Loopback;
        _socket = UdpReceiver.Open(subscription.Address, new() { Interface = on });
        IPEndPoint[] servers = [.. new[] { subscription.RequestServer }.OfType<IPEndPoint>(), .. subscription.OtherRequestServers];
        _requester = servers is [] ? null : new MoldRequester(servers, _sequencer, subscription.RetryAfter);
    }

    /// <summary>The address listened on, with the port that the kernel chose in place of 0.</summary>
    public IPEndPoint Address => _socket.EndPoint;

    /// <summary>The session's ten characters; null until one is heard.</summary>
    public string? Session => _sequencer.Session.IsEmpty ? null : _sequencer.Session.ToString();

    /// <summary>The <c>seq</c> of the next event; zero until it is known.</summary>
    public long NextSeq => _sequencer.NextSeq;

    /// <summary>The time since the session was last heard. A running publisher is heard about every second.</summary>
    public TimeSpan Silence => _clock.Elapsed - _heardAt;

    /// <summary>Whether the publisher has ended the session, and all its events have been taken.</summary>
    public bool HasEnded => _sequencer.SessionHasEnded && _sequencer.NextSeq >= _sequencer.SentUpTo;

    /// <summary>Takes the next event, waiting for up to <paramref name="timeout"/>; by default it does not wait.</summary>
    /// <exception cref="EventsLostException">Events cannot be had again. The next call goes on after them.</exception>
    /// <exception cref="EventsRetractedException">A cluster's failover has voided events already given. The next call gives their replacements.</exception>
    /// <exception cref="IOException">Requests go unanswered, or the publisher has begun another session. The next call tries again.</exception>
    public bool TryReceive(out EngineEvent engineEvent, TimeSpan timeout = default)
    {
        var started = timeout == TimeSpan.Zero ? default : _clock.Elapsed;
        while (!_sequencer.TryTake(out engineEvent))
        {
            var now = _clock.Elapsed;
            var heard = Read(_socket, now) | (_requester is not null && Read(_requester.Socket, now));
            Repair(now, heard);
            var left = timeout == Timeout.InfiniteTimeSpan ? TimeSpan.MaxValue : timeout - (now - started);
            if (left <= TimeSpan.Zero || HasEnded)
            {
                return _sequencer.TryTake(out engineEvent);
            }

            if (!heard)
            {
                Wait(Math.Min(left.Ticks, _sequencer.HasHole ? _subscription.RetryAfter.Ticks : TimeSpan.TicksPerSecond));
            }
        }

        return true;
    }

    /// <summary>The events as they come, until the session ends or the token is cancelled. It throws as <see cref="TryReceive"/> does.</summary>
    public IEnumerable<EngineEvent> Events(CancellationToken cancellation = default)
    {
        while (!HasEnded && !cancellation.IsCancellationRequested)
        {
            if (TryReceive(out var next, TimeSpan.FromMilliseconds(50)))
            {
                yield return next;
            }
        }
    }

    /// <summary>Closes the sockets.</summary>
    public void Dispose()
    {
        _socket.Dispose();
        _requester?.Dispose();
    }

    private bool Read(UdpReceiver socket, TimeSpan now)
    {
        var count = _batch.Receive(socket);
        for (var i = 0; i < count; i++)
        {
            if (_sequencer.Accept(_batch[i], out var header))
            {
                // A publisher that was away could answer no request, so the wait for an answer starts again.
                _hole.Since = now - _heardAt > _subscription.Patience / 2 ? now : _hole.Since;
                (_heardAt, _otherSession) = (now, default);
                _oldestKept = socket != _socket && header.Count == MoldHeader.Heartbeat ? header.Seq : _oldestKept;
            }
            else if (header.Seq > 0)
            {
                _otherSession = header.Session;
            }
        }

        return count > 0;
    }

    private void Repair(TimeSpan now, bool moreMayBeWaiting)
    {
        if (_sequencer.TakeRetraction() is (var from, > 0 and var count))
        {
            throw new EventsRetractedException(from, count);
        }

        if (!_otherSession.IsEmpty && now - _heardAt > _subscription.Patience)
        {
            (var other, _otherSession) = (_otherSession, default);
            throw new IOException(
                $"session {Session} is silent, and session {other} is heard instead. Its numbers may stand for other events: subscribe again.");
        }

        if (!_sequencer.HasHole)
        {
            return;
        }

        var first = _sequencer.NextSeq;
        _hole = _hole.Seq == first ? _hole : (first, now);
        if (first < _oldestKept)
        {
            throw new EventsLostException(first, _sequencer.Skip(_oldestKept), "the journal no longer holds them");
        }

        if (_requester is null && !moreMayBeWaiting && now - _hole.Since >= _subscription.RetryAfter)
        {
            throw new EventsLostException(first, _sequencer.Skip(long.MaxValue), "there is no request server to ask");
        }

        if (_requester is not null && (_sequencer.SessionHasEnded ? now : _heardAt) - _hole.Since > _subscription.Patience)
        {
            _hole.Since = now;
            throw new IOException(
                $"{_requester.Name} does not answer requests for event {first}. Check it against the publisher's --mold-requests.");
        }

        _requester?.Ask(now);
    }

    private void Wait(long ticks)
    {
        Span<Libc.PollDescriptor> sockets = [new(_socket.Descriptor, Libc.Readable), new(_requester?.Socket.Descriptor ?? -1, Libc.Readable)];
        _ = Libc.Poll(sockets, 2, Libc.TimeSpec.FromNanos(ticks * TimeSpan.NanosecondsPerTick), 0);
    }
}
