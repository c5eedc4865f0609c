using System.Net;
using System.Net.Sockets;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;
using Touchline.Platform.Linux;
using Touchline.Simulation;
using Touchline.Simulation.Exchange;

namespace Touchline.Pipeline.Tests.Exchange;

public sealed class ExchangeChannelTests
{
    private const int StockBufferBytes = 212_992;
    private const int HeartbeatLength = 22;

    private static readonly Timestamp Start = Timestamp.Parse("2020-09-21T14:00:00Z");

    [Fact]
    public void The_packets_are_the_same_at_any_speed()
    {
        var inputs = Market(300, ticksPerSecond: 0.5);

        Assert.Equal(Send(inputs), Send(inputs, settings => settings with { Speed = 5000 }));
    }

    [Fact]
    public void A_resend_repeats_exactly_the_packets_asked_for()
    {
        var inputs = Market(300, ticksPerSecond: 2);

        Assert.Equal(Send(inputs)[39..60], Send(inputs, settings => settings with { FirstPacket = 40, LastPacket = 60 }));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10_000)]
    public void A_slow_receiver_with_the_stock_buffer_loses_nothing_at_full_speed(double ticksPerSecond)
    {
        var packets = Send(Market(ticksPerSecond > 1 ? 30_000 : 3000, ticksPerSecond), napEvery: 200);

        Assert.InRange(packets.Count, 1500, 3000);
        Assert.Equal(Enumerable.Range(1, packets.Count), packets.Select(Sequence));
        Assert.All(packets, packet => Assert.InRange(packet.Length, HeartbeatLength, PacketWriter.MaxLength));
    }

    [Fact]
    public void Heartbeats_fill_silence_and_end_the_feed_and_a_late_tick_does_not_turn_time_back()
    {
        var packets = Send(Trades(0, 0.5, 12, 3));

        Assert.Equal(
            [(0.5, false), (5.5, true), (10.5, true), (12, false), (12, true)],
            packets.Select(packet => ((SendingTime(packet) - Start) / 1e9, packet.Length == HeartbeatLength)));
    }

    [Fact]
    public void A_gap_in_the_input_is_a_gap_on_the_line()
    {
        var inputs = Trades(0, 0.1);
        inputs.Insert(2, Input.Gap(Start, Start, channel: 0));

        Assert.Equal([1, 3, 4], Send(inputs).Select(Sequence));
    }

    [Fact]
    public void The_closing_heartbeat_survives_a_line_that_drops_everything()
    {
        var packets = Send(Trades(0, 1, 2), settings => settings with { Lines = [settings.Lines[0] with { Faults = new LineFaults { Drop = 1 } }] });

        Assert.Equal(4, Sequence(Assert.Single(packets)));
    }

    [Fact]
    public void Packets_held_back_all_come_out_before_the_closing_heartbeat()
    {
        var faults = new LineFaults { Reorder = 0.5, ReorderNanos = 20_000_000, DelayNanos = 1_000_000 };
        var numbers = Send(Market(200, 1), settings => settings with { Lines = [settings.Lines[0] with { Faults = faults }] }).ConvertAll(Sequence);

        Assert.Equal(Enumerable.Range(1, numbers.Count), numbers.Order());
        Assert.Equal(numbers.Count, numbers[^1]);
    }

    [Fact]
    public void Restamped_ticks_keep_their_spacing_at_the_speed_and_are_not_sent_early()
    {
        var before = WallClock.Now;
        var times = Send(Trades(0, 1, 3), settings => settings with { Restamp = true, Speed = 50, Pack = TimeSpan.Zero }).ConvertAll(SendingTime);

        Assert.Equal([0, 20_000_000, 60_000_000, 60_000_000], times.Select(time => time - times[0]));
        Assert.InRange(times[^1].UnixNanos, before.UnixNanos, WallClock.Now.UnixNanos + Timestamp.NanosPerMillisecond);
    }

    private static int Sequence(byte[] packet) => BitConverter.ToInt32(packet);

    private static Timestamp SendingTime(byte[] packet) => new(BitConverter.ToInt64(packet, 4));

    private static List<Input> Trades(params double[] seconds) =>
    [
        new Input(new InstrumentDefinition(0, new Symbol("CLX0"))),
        .. seconds.Select(second => new Input(Tick.Trade(Start.AddNanos((long)(second * 1e9)), 0, Price.Parse("40")))),
    ];

    private static List<Input> Market(int count, double ticksPerSecond)
    {
        var market = new SimulatedMarket(new SimulationSettings(Start) { TicksPerSecond = ticksPerSecond });
        return [.. Enumerable.Range(0, count).Select(_ => market.Next())];
    }

    private static List<byte[]> Send(List<Input> inputs, Func<ExchangeSettings, ExchangeSettings>? change = null, int napEvery = int.MaxValue)
    {
        // The kernel doubles what it is asked for.
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp) { ReceiveBufferSize = StockBufferBytes / 2 };
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var settings = new ExchangeSettings(382, [new((IPEndPoint)socket.LocalEndPoint!, new LineFaults())]) { Speed = ExchangeSettings.MaxSpeed };
        using var exchange = new ExchangeChannel(change?.Invoke(settings) ?? settings, Assert.Fail);
        var sending = Task.Run(() =>
        {
            inputs.ForEach(input => exchange.Accept(input));
            exchange.Close();
        });

        List<byte[]> packets = [];
        for (var buffer = new byte[2048]; !sending.IsCompleted || socket.Available > 0;)
        {
            if (socket.Poll(TimeSpan.FromMilliseconds(10), SelectMode.SelectRead))
            {
                packets.Add(buffer[..socket.Receive(buffer)]);
                Thread.Sleep(packets.Count % napEvery == 0 ? 20 : 0);
            }
        }

        sending.GetAwaiter().GetResult();
        return packets;
    }
}
