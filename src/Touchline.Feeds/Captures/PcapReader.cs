using System.Buffers.Binary;
using Touchline.Market;

namespace Touchline.Feeds.Captures;

/// <summary>The classic pcap format, in microseconds or nanoseconds and in either byte order.</summary>
internal sealed class PcapReader : FrameReader
{
    private const uint Microseconds = 0xA1B2C3D4;
    private const uint Nanoseconds = 0xA1B23C4D;

    /// <summary>An old Linux variant, with eight more bytes before each frame.</summary>
    private const uint Modified = 0xA1B2CD34;

    private readonly int _nanosPerUnit;
    private readonly int _recordHeaderLength;
    private readonly int _linkType;

    public PcapReader(CaptureBytes bytes, ReadOnlySpan<byte> magic)
        : base(bytes)
    {
        IsBigEndian = IsMagic(BinaryPrimitives.ReadUInt32BigEndian(magic));
        _nanosPerUnit = UInt32(magic) == Nanoseconds ? 1 : 1000;
        _recordHeaderLength = UInt32(magic) == Modified ? 24 : 16;
        if (TryContinue(20, out var header))
        {
            // The upper half tells of frame check sequences, which UDP's own length leaves out.
            _linkType = (ushort)UInt32(header.Span[16..]);
        }
    }

    public static bool HasMagic(ReadOnlySpan<byte> head) =>
        BinaryPrimitives.TryReadUInt32BigEndian(head, out var magic) && (IsMagic(magic) || IsMagic(BinaryPrimitives.ReverseEndianness(magic)));

    public override bool TryRead(out Frame frame)
    {
        frame = default;
        if (IsCutShort || !TryStart(_recordHeaderLength, out var start))
        {
            return false;
        }

        var header = start.Span;
        var time = new Timestamp((UInt32(header) * Timestamp.NanosPerSecond) + ((long)UInt32(header[4..]) * _nanosPerUnit));
        var length = UInt32(header[8..]);
        if (length > CaptureBytes.MaxRecordLength)
        {
            throw Bytes.Damage(Bytes.Position - _recordHeaderLength, $"a frame claims {length:N0} bytes, and the limit is 1 MiB");
        }

        var isWhole = TryContinue((int)length, out var data);
        frame = new Frame(time, _linkType, data);
        return isWhole;
    }

    private static bool IsMagic(uint magic) => magic is Microseconds or Nanoseconds or Modified;
}
