using Touchline.Market;

namespace Touchline.Feeds.Captures;

/// <summary>The pcapng format: sections in either byte order, whose interfaces each have a link type and a unit of time.</summary>
internal sealed class PcapngReader(CaptureBytes bytes) : FrameReader(bytes)
{
    private const uint SectionBlock = 0x0A0D0D0A, InterfaceBlock = 1, OldPacketBlock = 2, SimplePacketBlock = 3, PacketBlock = 6;
    private const uint ByteOrderMagic = 0x1A2B3C4D;
    private const int MaxInterfaces = 65_536;

    /// <summary>A block's type, its length, and its length again at the end.</summary>
    private const int FramingLength = 12;

    private readonly List<Interface> _interfaces = [];
    private long _blockStart;
    private Timestamp _time;

    public static bool HasMagic(ReadOnlySpan<byte> head) => head.StartsWith("\n\r\r\n"u8);

    public override bool TryRead(out Frame frame)
    {
        frame = default;
        while (TryReadBlock(out var type, out var body))
        {
            if (type == InterfaceBlock)
            {
                AddInterface(body.Span);
            }
            else if (type is PacketBlock or OldPacketBlock or SimplePacketBlock)
            {
                frame = type == SimplePacketBlock ? ReadSimplePacket(body) : ReadPacket(body, isOld: type == OldPacketBlock);
                return true;
            }
        }

        return false;
    }

    /// <summary>Reads a block, and gives the body of those that matter.</summary>
    private bool TryReadBlock(out uint type, out ReadOnlyMemory<byte> body)
    {
        (type, body) = (SectionBlock, default);

        // The first block's type has gone, as the file's magic number.
        if (Bytes.Position > sizeof(uint))
        {
            _blockStart = Bytes.Position;
            if (!TryStart(sizeof(uint), out var start))
            {
                return false;
            }

            type = UInt32(start.Span);
        }

        if (!TryContinue(type == SectionBlock ? 8 : 4, out var header))
        {
            return false;
        }

        if (type == SectionBlock)
        {
            StartSection(header.Span[4..]);
        }

        var length = UInt32(header.Span);
        var isRead = type is InterfaceBlock or OldPacketBlock or SimplePacketBlock or PacketBlock;
        Require(length % 4 == 0 && length >= FramingLength + header.Length - 4, "a block has an impossible length");
        Require(!isRead || length <= CaptureBytes.MaxRecordLength, "a block is longer than the limit of 1 MiB");
        var rest = length - sizeof(uint) - header.Length;
        if ((!isRead && !TrySkip(rest - sizeof(uint))) || !TryContinue(isRead ? (int)rest : sizeof(uint), out body))
        {
            return false;
        }

        Require(UInt32(body.Span[^4..]) == length, "a block's two lengths differ");
        body = body[..^4];
        return true;
    }

    private void StartSection(ReadOnlySpan<byte> byteOrder)
    {
        IsBigEndian = byteOrder[0] == 0x1A;
        Require(UInt32(byteOrder) == ByteOrderMagic, "a section gives no byte order");
        _interfaces.Clear();
    }

    private void AddInterface(ReadOnlySpan<byte> body)
    {
        const int TimeUnitOption = 9, TimeOffsetOption = 14;
        Require(body.Length >= 8, "an interface's block is too short");
        Require(_interfaces.Count < MaxInterfaces, "a section has over 65,536 interfaces");
        var added = new Interface(LinkType: UInt16(body), UnitsPerSecond: 1_000_000, OffsetSeconds: 0);
        for (var options = body[8..]; options.Length >= 4 && UInt16(options) != 0;)
        {
            var (code, length) = (UInt16(options), UInt16(options[2..]));
            Require(4 + length <= options.Length, "an option runs past its block");
            added = (code, length) switch
            {
                (TimeUnitOption, 1) => added with { UnitsPerSecond = UnitsPerSecond(options[4]) },
                (TimeOffsetOption, 8) => added with { OffsetSeconds = Int64(options[4..]) },
                _ => added,
            };
            options = options[(4 + ((length + 3) & ~3))..];
        }

        _interfaces.Add(added);
    }

    /// <summary>The top bit chooses a power of two over a power of ten.</summary>
    private long UnitsPerSecond(byte resolution)
    {
        var (isBinary, power) = (resolution >= 0x80, resolution & 0x7F);
        Require(power <= (isBinary ? 62 : 18), "an interface has an impossible unit of time");
        return isBinary ? 1L << power : (long)Math.Pow(10, power);
    }

    private Frame ReadPacket(ReadOnlyMemory<byte> body, bool isOld)
    {
        const int HeaderLength = 20;
        var header = body.Span;
        Require(header.Length >= HeaderLength && UInt32(header[12..]) <= header.Length - HeaderLength, "a frame runs past its block");
        var source = InterfaceAt(isOld ? UInt16(header) : UInt32(header));
        _time = source.TimeOf(((ulong)UInt32(header[4..]) << 32) | UInt32(header[8..]));
        return new Frame(_time, source.LinkType, body.Slice(HeaderLength, (int)UInt32(header[12..])));
    }

    /// <summary>It has no time, so it takes that of the frame before.</summary>
    private Frame ReadSimplePacket(ReadOnlyMemory<byte> body)
    {
        Require(body.Length >= 4, "a frame runs past its block");
        return new Frame(_time, InterfaceAt(0).LinkType, body.Slice(4, (int)Math.Min(UInt32(body.Span), body.Length - 4)));
    }

    private Interface InterfaceAt(uint index)
    {
        Require(index < _interfaces.Count, "a frame names an interface that has not been described");
        return _interfaces[(int)index];
    }

    private void Require(bool condition, string cause)
    {
        if (!condition)
        {
            throw Bytes.Damage(_blockStart, cause);
        }
    }

    private readonly record struct Interface(int LinkType, long UnitsPerSecond, long OffsetSeconds)
    {
        public Timestamp TimeOf(ulong units)
        {
            var nanos = Math.DivRem(Timestamp.NanosPerSecond, UnitsPerSecond) is (var nanosPerUnit, 0)
                ? (Int128)units * nanosPerUnit
                : (Int128)units * Timestamp.NanosPerSecond / UnitsPerSecond;
            return new Timestamp((long)Int128.Clamp(nanos + ((Int128)OffsetSeconds * Timestamp.NanosPerSecond), 0, Timestamp.MaxValue.UnixNanos));
        }
    }
}
