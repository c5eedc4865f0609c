using BenchmarkDotNet.Attributes;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Market;

namespace Touchline.Benchmarks.Decode;

/// <summary>One packet that moves both sides of a book, to its quote. It needs no recorded data.</summary>
public class DecodeBenchmark
{
    private const int Packets = 1024, Instruments = 13;

    private static readonly Timestamp Time = Timestamp.FromUnixSeconds(1_400_000_000);

    private readonly FeedHandler _handler = new(new FeedSettings());
    private readonly List<byte[]> _packets = [];
    private uint _sequence;

    [GlobalSetup]
    public void Encode()
    {
        var encoder = new MdpEncoder(packet => _packets.Add(packet.ToArray()));
        for (var instrument = 0; instrument < Instruments; instrument++)
        {
            encoder.Accept(new Input(new InstrumentDefinition(instrument, new Symbol($"U{instrument}"))));
        }

        // The definitions go out with the heartbeat, and are not measured.
        encoder.Heartbeat(Time);
        _packets.Clear();
        for (var packet = 0; packet < Packets; packet++)
        {
            var bid = new Price(1_387_000_000 + (packet % 7 * 10_000));
            encoder.Accept(new Input(Tick.Quote(Time, packet % Instruments, bid, bid + new Price(20_000), 5, 8)));
            encoder.Flush();
        }
    }

    [Benchmark(OperationsPerInvoke = Packets)]
    public long Decode()
    {
        var sum = default(BidSum);
        foreach (var packet in _packets)
        {
            BitConverter.TryWriteBytes(packet, ++_sequence);
            _handler.OnDatagram(0, FeedLine.A, packet, Time, ref sum);
        }

        return sum.Nanos > 0 ? sum.Nanos : throw new InvalidOperationException("No quote was decoded.");
    }

    private struct BidSum : IInputSink
    {
        public long Nanos;

        public void Accept(in Input input) => Nanos += input.Kind == InputKind.Tick ? input.Tick.Bid.Nanos : 0;
    }
}
