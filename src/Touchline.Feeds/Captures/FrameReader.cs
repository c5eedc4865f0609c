using System.Buffers.Binary;
using Touchline.Market;

namespace Touchline.Feeds.Captures;

/// <summary>One captured frame. Its bytes last until the next is read.</summary>
internal readonly record struct Frame(Timestamp Time, int LinkType, ReadOnlyMemory<byte> Bytes);

/// <summary>Reads the frames of one capture file.</summary>
internal abstract class FrameReader(CaptureBytes bytes)
{
    /// <summary>Whether the file ended inside a record, as it does when the recorder is killed.</summary>
    public bool IsCutShort { get; private set; }

    protected CaptureBytes Bytes => bytes;

    protected bool IsBigEndian { get; set; }

    public static bool Recognises(ReadOnlySpan<byte> head) => PcapReader.HasMagic(head) || PcapngReader.HasMagic(head);

    /// <summary>Reads the magic number, and returns the reader of what follows.</summary>
    public static FrameReader Open(CaptureBytes bytes) =>
        !bytes.TryTake(sizeof(uint), out var magic) || !Recognises(magic.Span)
            ? throw new InputException(bytes.Name, "this is neither pcap nor pcapng", "Convert it with editcap.")
            : PcapngReader.HasMagic(magic.Span) ? new PcapngReader(bytes) : new PcapReader(bytes, magic.Span);

    /// <summary>False at the end of the file.</summary>
    public abstract bool TryRead(out Frame frame);

    /// <summary>Takes the first bytes of a record, where the file may properly end.</summary>
    protected bool TryStart(int length, out ReadOnlyMemory<byte> start) => bytes.TryTake(length, out start) || (bytes.HasRemnant && CutShort());

    /// <summary>Takes bytes that must be there.</summary>
    protected bool TryContinue(int length, out ReadOnlyMemory<byte> rest) => bytes.TryTake(length, out rest) || CutShort();

    protected bool TrySkip(long length) => bytes.TrySkip(length) || CutShort();

    protected ushort UInt16(ReadOnlySpan<byte> field) =>
        IsBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(field) : BinaryPrimitives.ReadUInt16LittleEndian(field);

    protected uint UInt32(ReadOnlySpan<byte> field) =>
        IsBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(field) : BinaryPrimitives.ReadUInt32LittleEndian(field);

    protected long Int64(ReadOnlySpan<byte> field) =>
        IsBigEndian ? BinaryPrimitives.ReadInt64BigEndian(field) : BinaryPrimitives.ReadInt64LittleEndian(field);

    private bool CutShort()
    {
        IsCutShort = true;
        return false;
    }
}
