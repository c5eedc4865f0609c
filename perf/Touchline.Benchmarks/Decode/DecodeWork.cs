using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Benchmarks.Harness;
using Touchline.Feeds.Captures;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Market;

namespace Touchline.Benchmarks.Decode;

/// <summary>The datagrams of the recorded channel 320, lines A and B, through the feed handler pass after pass as one long sequence.</summary>
internal sealed class DecodeWork
{
    private const ushort Channel = 320;
    private const int LineAPort = 14_000 + Channel;
    private const int RecordHeader = 4;

    private readonly FeedHandler _handler = new(new FeedSettings { Channels = [new ChannelSettings(Channel, HasBothLines: true)] });
    private readonly uint _lastSequence;
    private readonly long _spanNanos;
    private Recorder _recorder = new();

    public DecodeWork()
    {
        const string Capture = "cme/captures/fx-futures-channel-320-v8.pcap";
        using var capture = new CaptureFile(File.OpenRead(Bench.Data(Capture)), Capture);
        using var records = new MemoryStream();
        using var writer = new BinaryWriter(records);
        var lastSent = 0L;
        for (uint? first = null; capture.MoveNext(); Datagrams++)
        {
            // Numbered from 1, the capture starts with known, empty books, and not as a late join.
            var datagram = capture.Current.Payload.Span;
            var sequence = BinaryPrimitives.ReadUInt32LittleEndian(datagram) - (first ??= BinaryPrimitives.ReadUInt32LittleEndian(datagram)) + 1;
            _lastSequence = Math.Max(_lastSequence, sequence);
            lastSent = Math.Max(lastSent, BinaryPrimitives.ReadInt64LittleEndian(datagram[sizeof(uint)..]));
            writer.Write((ushort)datagram.Length);
            writer.Write((ushort)(capture.Current.To.Port == LineAPort ? FeedLine.A : FeedLine.B));
            writer.Write(sequence);
            writer.Write(datagram[sizeof(uint)..]);
        }

        Records = records.ToArray();
        _spanNanos = lastSent - BinaryPrimitives.ReadInt64LittleEndian(Records.AsSpan(RecordHeader + sizeof(uint)));
    }

    /// <summary>For each datagram, a 16-bit length, a 16-bit line and its bytes.</summary>
    public byte[] Records { get; }

    public int Datagrams { get; }

    /// <summary>Covers every tick of every pass that has been finished.</summary>
    public long Checksum { get; private set; }

    public void Pass()
    {
        for (var at = 0; at < Records.Length;)
        {
            at = DecodeSome(at);
        }
    }

    /// <summary>Takes the checksum, and numbers and stamps the packets for the next pass.</summary>
    public void FinishPass()
    {
        foreach (ref readonly var input in _recorder.Inputs.AsSpan(0, _recorder.Count))
        {
            if (input is { Kind: InputKind.Tick, Tick: var tick })
            {
                Checksum = (Checksum * 31) + tick.Time.UnixNanos + tick.Price.Nanos + tick.Ask.Nanos + tick.Size + tick.AskSize + tick.Instrument;
            }
        }

        _recorder.Count = 0;
        for (var rest = Records.AsSpan(); !rest.IsEmpty; rest = rest[(RecordHeader + BinaryPrimitives.ReadUInt16LittleEndian(rest))..])
        {
            var sequence = rest[RecordHeader..];
            BinaryPrimitives.WriteUInt32LittleEndian(sequence, BinaryPrimitives.ReadUInt32LittleEndian(sequence) + _lastSequence);
            var sent = sequence[sizeof(uint)..];
            BinaryPrimitives.WriteInt64LittleEndian(sent, BinaryPrimitives.ReadInt64LittleEndian(sent) + _spanNanos);
        }
    }

    /// <summary>About as many datagrams as one read of a socket gives. Like the baseline, it trusts the records that it wrote itself.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int DecodeSome(int at)
    {
        var (records, handler) = (Records, _handler);
        for (var end = Math.Min(records.Length, at + 4096); at < end;)
        {
            ref var record = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(records), (uint)at);
            var header = Unsafe.ReadUnaligned<int>(ref record);
            var datagram = MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref record, RecordHeader), (ushort)header);
            var sent = Unsafe.ReadUnaligned<Timestamp>(ref Unsafe.Add(ref record, RecordHeader + sizeof(uint)));
            at += RecordHeader + datagram.Length;
            handler.OnDatagram(Channel, (FeedLine)(header >> 16), datagram, sent, ref _recorder);
        }

        return at;
    }

    private struct Recorder() : IInputSink
    {
        public readonly Input[] Inputs = new Input[1 << 16];
        public int Count;

        public void Accept(in Input input) => Inputs[Count++] = input;
    }
}
