using System.Net;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Tests.Network;

public sealed class UdpTests
{
    private static readonly IPEndPoint AnyLocalPort = new(IPAddress.Loopback, 0);

    private readonly DatagramBatch _batch = new(maxLength: 100);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Datagrams_come_in_order_with_their_lengths_and_times_of_arrival(bool defersStamps)
    {
        using var receiver = UdpReceiver.Open(AnyLocalPort);
        if (defersStamps)
        {
            receiver.DeferStamps();
        }

        using var sender = new UdpSender(receiver.EndPoint);
        Assert.Equal(0, _batch.Receive(receiver));
        var before = WallClock.Now;
        int[] lengths = [0, 1, 100, 5_000, 7];
        Array.ForEach(lengths, length => sender.Send(new byte[length]));

        var seen = new List<int>();
        Assert.True(SpinWait.SpinUntil(
            () =>
            {
                for (int i = 0, count = _batch.Receive(receiver); i < count; i++)
                {
                    seen.Add(Math.Min(_batch[i].Length, 101));
                    Assert.InRange(_batch.ArrivedAt(i).UnixNanos, before.UnixNanos, WallClock.Now.UnixNanos);
                }

                return seen.Count == lengths.Length;
            },
            TimeSpan.FromMinutes(1)));

        Assert.Equal([0, 1, 100, 101, 7], seen);
    }

    [Fact]
    public void A_deferred_stamp_is_the_time_of_arrival_and_not_of_the_read()
    {
        using var receiver = UdpReceiver.Open(AnyLocalPort);
        using var sender = new UdpSender(receiver.EndPoint);
        receiver.DeferStamps();

        // The kernel starts to stamp a moment after it is first asked to.
        Assert.True(SpinWait.SpinUntil(() => IsStampedOnArrival(sender, receiver), TimeSpan.FromMinutes(1)));
    }

    [Fact]
    public void A_backlog_is_read_in_batches_with_the_times_of_arrival_and_a_quiet_line_one_at_a_time_again()
    {
        using var receiver = UdpReceiver.Open(AnyLocalPort);
        using var sender = new UdpSender(receiver.EndPoint);
        receiver.DeferStamps();
        Assert.True(SpinWait.SpinUntil(() => IsStampedOnArrival(sender, receiver), TimeSpan.FromMinutes(1)));
        Assert.Equal(0, _batch.Receive(receiver));
        Array.ForEach([.. Enumerable.Range(0, 40)], number => sender.Send([(byte)number]));
        var (sent, counts, seen) = (WallClock.Now, new List<int>(), new List<int>());

        while (_batch.Receive(receiver) is > 0 and var count)
        {
            counts.Add(count);
            seen.AddRange(Enumerable.Range(0, count).Select(at => _batch.ArrivedAt(at) <= sent ? _batch[at][0] : -1));
        }

        Assert.Equal(Enumerable.Range(0, 40), seen);
        Assert.Equal([1, 1, 1, DatagramBatch.Capacity, 5], counts);
        Assert.All(Enumerable.Range(0, 5), _ => Assert.Equal(0, _batch.Receive(receiver)));
        Assert.True(receiver.DefersStamps && IsStampedOnArrival(sender, receiver));
    }

    [Fact]
    public void A_listener_that_comes_late_gets_the_first_datagram_sent_after_it()
    {
        var first = UdpReceiver.Open(AnyLocalPort);
        var address = first.EndPoint;
        using var sender = new UdpSender(address);
        first.Dispose();
        Assert.All(Enumerable.Range(0, 3), _ => Assert.True(sender.TrySend([1])));

        using var late = UdpReceiver.Open(address);
        sender.Send([2]);

        Assert.True(SpinWait.SpinUntil(() => _batch.Receive(late) is > 0 and var count && _batch[count - 1] is [2], TimeSpan.FromMinutes(1)));
    }

    [Fact]
    public void A_quiet_line_is_read_one_at_a_time_and_a_backlog_in_batches()
    {
        var (sender, receiver) = UdpReceiver.OpenPair();
        using (sender)
        using (receiver)
        {
            Assert.All(Enumerable.Range(0, 5), _ => sender.Send([1]));

            Assert.Equal([(1, true), (4, false), (0, false)], Enumerable.Range(0, 3).Select(_ => (_batch.Receive(receiver), _batch.MayHaveMore)));
        }
    }

    [Fact]
    public void What_the_kernel_drops_from_a_full_buffer_is_counted()
    {
        using var receiver = UdpReceiver.Open(AnyLocalPort, new ReceiveOptions { BufferBytes = 4_096 });
        using var sender = new UdpSender(receiver.EndPoint);
        for (var i = 0; i < 500; i++)
        {
            sender.Send(new byte[50]);
        }

        var read = 0;
        Assert.True(SpinWait.SpinUntil(() => (read += _batch.Receive(receiver)) + receiver.Overruns == 500, TimeSpan.FromMinutes(1)));
        Assert.InRange(read, 1, 100);
        Assert.Equal(4_096, receiver.BufferBytes);
    }

    [Fact]
    public void A_port_in_use_is_named_with_a_remedy()
    {
        using var first = UdpReceiver.Open(AnyLocalPort);

        var refusal = Assert.Throws<IOException>(() => UdpReceiver.Open(first.EndPoint));

        Assert.Equal($"cannot listen on {first.EndPoint}: Address already in use. Stop the process that has the port, or choose another.", refusal.Message);
    }

    [Fact]
    public void An_interface_is_found_by_name_or_address()
    {
        Assert.Equal(HostInterface.Loopback, HostInterface.Find("lo"));
        Assert.Equal(HostInterface.Loopback, HostInterface.Find("127.0.0.1"));
        Assert.Contains("Did you mean lo?", Assert.Throws<FormatException>(() => HostInterface.Find("lo0")).Message);
    }

    private bool IsStampedOnArrival(UdpSender sender, UdpReceiver receiver)
    {
        _ = _batch.Receive(receiver);
        sender.Send([1]);
        var sent = WallClock.Now;
        return _batch.Receive(receiver) == 1 && _batch.ArrivedAt(0) <= sent && receiver.DefersStamps;
    }
}
