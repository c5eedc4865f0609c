using System.Net;
using Touchline.Client;
using Touchline.Engine;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Pipeline.Mold;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Tests.Mold;

public sealed class MoldSessionTests : IDisposable
{
    private static readonly IPEndPoint AnyPort = new(IPAddress.Loopback, 0);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly Scratch _scratch = new();
    private readonly LossyHop _requests = new(loss: 0.1);
    private readonly List<string> _warnings = [];
    private readonly RecordLog _log;
    private readonly JournalWriter _writer;
    private long _lastSeq;

    public MoldSessionTests()
    {
        _log = RecordLog.Open(new(_scratch.Folder) { SegmentBytes = 128 << 10, KeepBytes = 200 << 10 }, EngineRecords.Content, _ => { });
        _writer = new JournalWriter(_log);
    }

    [Fact]
    public void A_subscriber_that_loses_a_tenth_gets_every_event_in_order_across_a_restart()
    {
        using var subscriber = Subscribe(from: 1);
        using var line = new LossyHop(loss: 0.1, subscriber.Address);
        List<string> heard = [];
        for (var run = 1; run <= 2; run++)
        {
            // As after a kill between the journal and the socket.
            Publish(null, 25);
            using var output = Open(line.Address);
            Publish(output, 9_975);
            heard.AddRange(Receive(subscriber, output, 10_000));
        }

        Assert.Equal(Samples.Json(1, 20_000), heard);
        Assert.True(line.Lost > 200 && _requests.Lost > 20);
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData(1L)]
    [InlineData(31_234L)]
    [InlineData(null)]
    public void A_late_subscriber_starts_where_it_asks(long? from)
    {
        Publish(null, 40_000);
        using var subscriber = Subscribe(from);
        using var output = Open(subscriber.Address);
        Publish(output, 10);
        var first = (int)(from ?? 40_001);
        Assert.Equal(Samples.Json(first, 40_011 - first), Receive(subscriber, output, 40_011 - first));
    }

    [Fact]
    public void Events_that_retention_removed_are_reported_lost_and_the_rest_follow()
    {
        Publish(null, 10_000);
        _log.Maintain();
        using var subscriber = Subscribe(from: 1);
        using var output = Open(subscriber.Address);

        var lost = Assert.Throws<EventsLostException>(() => Receive(subscriber, output, 1));
        using var follower = new EventFollower(_scratch.Folder);
        Assert.True(follower.TryRead(out var oldest));
        Assert.Equal((1, oldest.Seq - 1), (lost.First, lost.Count));
        Assert.Equal(Samples.Json((int)oldest.Seq, 100), Receive(subscriber, output, 100));
    }

    [Fact]
    public void Without_a_journal_a_loss_is_reported_and_the_session_ends()
    {
        using var subscriber = new MoldSubscriber(new(AnyPort));
        using var output = new MoldOutput(new(subscriber.Address), journal: null, _warnings.Add);
        foreach (var seq in new[] { 1, 2, 2, 6, 5 })
        {
            output.Publisher.Accept(Samples.Event(seq));
            output.Publisher.Accept(new EngineEvent { Type = EventType.Indicative });
        }

        output.Finish();
        Assert.Equal(Samples.Json(1, 2), subscriber.Events().Take(2).Select(Samples.Json));
        var lost = Assert.Throws<EventsLostException>(() => subscriber.TryReceive(out _, Patience));
        Assert.Equal((3, 2), (lost.First, lost.Count));
        Assert.Equal(Samples.Json(5, 2), subscriber.Events().Select(Samples.Json));
        Assert.True(subscriber.HasEnded);
    }

    [Theory]
    [InlineData(null, "does not answer requests for event 1")]
    [InlineData("0123456789", "session 0123456789 is silent")]
    public void A_dead_request_server_or_another_session_is_an_error_and_not_a_hang(string? session, string message)
    {
        Publish(null, 5);
        using var subscriber = new MoldSubscriber(
            new(AnyPort) { From = 1, Session = session, RequestServer = _requests.Address, Patience = TimeSpan.FromMilliseconds(300) });
        using var output = new MoldOutput(new(subscriber.Address), new(_scratch.Folder, _log.Id, _lastSeq), _warnings.Add);
        Assert.Contains(message, Assert.Throws<IOException>(() => Receive(subscriber, output, 1)).Message);
    }

    [Fact]
    public void Heartbeats_come_promptly_after_an_event_and_then_each_second()
    {
        var (sender, receiver) = UdpReceiver.OpenPair();
        using (sender)
        using (receiver)
        {
            var (publisher, batch) = (new MoldPublisher(sender, MoldHeader.SessionOf(1), nextSeq: 1), new DatagramBatch(2048));
            publisher.Accept(Samples.Event(1));
            publisher.Flush();
            List<(int, long, int)> packets = [];
            for (var millisecond = 0; millisecond < 2_500; millisecond += 20)
            {
                publisher.Poll(new(millisecond * Timestamp.NanosPerMillisecond));
                while (batch.Receive(receiver) is > 0 and var count)
                {
                    packets.AddRange(Enumerable.Range(0, count)
                        .Select(i => MoldHeader.TryRead(batch[i], out var header) ? (millisecond, header.Seq, (int)header.Count) : default));
                }
            }

            Assert.Equal([(0, 1, 1), (0, 2, 0), (20, 2, 0), (1020, 2, 0), (2020, 2, 0)], packets);
        }
    }

    [Fact]
    public void A_socket_that_refuses_packets_is_noted_and_stops_nothing()
    {
        var (sender, receiver) = UdpReceiver.OpenPair();
        receiver.Dispose();
        using (sender)
        {
            var publisher = new MoldPublisher(sender, MoldHeader.SessionOf(1), nextSeq: 1);
            publisher.Accept(Samples.Event(1));
            publisher.Signal(MoldHeader.Heartbeat);
            Assert.True(publisher.HasFailed);
        }
    }

    public void Dispose()
    {
        _requests.Dispose();
        _log.Dispose();
        _scratch.Dispose();
    }

    private static List<string> Receive(MoldSubscriber subscriber, MoldOutput output, int count)
    {
        List<string> heard = [];
        for (var clock = System.Diagnostics.Stopwatch.StartNew(); heard.Count < count && clock.Elapsed < Patience;)
        {
            if (subscriber.TryReceive(out var next, TimeSpan.FromMilliseconds(20)))
            {
                heard.Add(Samples.Json(next));
            }
            else
            {
                output.Publisher.Signal(MoldHeader.Heartbeat);
            }
        }

        return heard;
    }

    private MoldSubscriber Subscribe(long? from) =>
        new(new(AnyPort) { From = from, RequestServer = _requests.Address, RetryAfter = TimeSpan.FromMilliseconds(3), Patience = Patience });

    private MoldOutput Open(IPEndPoint to)
    {
        var output = new MoldOutput(new(to) { Requests = AnyPort }, new(_scratch.Folder, _log.Id, _lastSeq), _warnings.Add);
        _requests.LeadTo(output.Requests!);
        return output;
    }

    private void Publish(MoldOutput? output, int count)
    {
        foreach (var batch in Enumerable.Range(0, count).Select(_ => Samples.Event(++_lastSeq)).Chunk(5))
        {
            Array.ForEach(batch, each => _writer.Record(each));
            _writer.Commit();
            Array.ForEach(batch, each => output?.Publisher.Accept(each));
            output?.Publisher.Flush();
            if (_log.IsSnapshotDue)
            {
                _log.WriteSnapshot(_ => { });
            }
        }
    }
}
