using System.Net;
using Touchline.Client;
using Touchline.Engine;
using Touchline.Pipeline.Mold;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Tests.Mold;

public sealed class MoldTermTests : IDisposable
{
    private const ulong Journal = 77;

    private readonly MoldSubscriber _subscriber = new(new(new IPEndPoint(IPAddress.Loopback, 0)) { RetryAfter = TimeSpan.FromMinutes(1) });
    private readonly UdpSender _socket;

    public MoldTermTests() => _socket = new UdpSender(_subscriber.Address);

    [Fact]
    public void A_subscriber_follows_a_new_leader_that_carries_on_where_the_old_one_stopped()
    {
        Send(Leader(term: 31, firstSeq: 1), 1, 2);
        Send(Leader(term: 32, firstSeq: 3), 3, 4);

        Assert.Equal([(1, 0), (2, 0), (3, 0), (4, 0)], Receive(4));
        Assert.False(_subscriber.HasEnded);
    }

    [Fact]
    public void A_subscriber_is_told_before_a_number_is_used_again_and_hears_the_old_leader_no_more()
    {
        var old = Leader(term: 1, firstSeq: 1);
        Send(old, 1, 2, 3, 4, 6);
        Assert.Equal(4, Receive(4).Count);

        var next = Leader(term: 2, firstSeq: 3);
        Send(next, samples: 9, [3]);
        Send(old, 5);
        Send(next, samples: 9, [4, 5, 6]);

        var retracted = Assert.Throws<EventsRetractedException>(() => Receive(1));
        Assert.Equal((3, 2), (retracted.First, retracted.Count));
        Assert.Equal([(3, 9), (4, 9), (5, 9), (6, 9)], Receive(4));
    }

    [Fact]
    public void The_end_of_the_last_term_is_repeated_with_each_heartbeat()
    {
        Send(Leader(term: 1, firstSeq: 1), 1, 2);
        Assert.Equal(2, Receive(2).Count);

        var (sender, receiver) = UdpReceiver.OpenPair();
        using (sender)
        using (receiver)
        {
            var (next, batch) = (new MoldPublisher(sender, default, 2), new DatagramBatch(2048));
            next.StartTerm(Journal, term: 2, firstSeq: 2);
            Send(next, 2);
            while (batch.Receive(receiver) > 0)
            {
                // These are lost.
            }

            next.Signal(MoldHeader.Heartbeat);
            Assert.True(batch.Receive(receiver) > 0);
            _socket.Send(batch[0]);
        }

        Assert.Equal(2, Assert.Throws<EventsRetractedException>(() => Receive(1)).First);
    }

    public void Dispose()
    {
        _socket.Dispose();
        _subscriber.Dispose();
    }

    private static void Send(MoldPublisher leader, params long[] seqs) => Send(leader, samples: 0, seqs);

    private static void Send(MoldPublisher leader, int samples, IEnumerable<long> seqs)
    {
        foreach (var seq in seqs)
        {
            leader.Accept(new EngineEvent { Seq = seq, Type = EventType.Index, Underlying = new("CL"), Samples = samples });
        }

        leader.Flush();
    }

    private MoldPublisher Leader(long term, long firstSeq)
    {
        var leader = new MoldPublisher(_socket, MoldHeader.SessionOf(Journal), firstSeq) { IsSilent = true };
        leader.StartTerm(Journal, term, firstSeq);
        return leader;
    }

    private List<(long Seq, int Samples)> Receive(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => _subscriber.TryReceive(out var next, TimeSpan.FromSeconds(30)) ? (next.Seq, next.Samples) : default)];
}
