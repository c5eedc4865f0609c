using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>One SBE message: a header, a block of fields, then repeating groups. Every step is by the lengths on the wire.</summary>
internal readonly ref struct Message(ReadOnlySpan<byte> bytes)
{
    public const int HeaderLength = 10;

    private const ushort MarketDataSchema = 1;
    private const byte EndOfEvent = 0x80;

    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public ref readonly Template Template => ref Template.Of(Head.TemplateId);

    public int Version => Head.Version;

    /// <summary>The block and all that follows it.</summary>
    public ReadOnlySpan<byte> Body => _bytes[HeaderLength..];

    /// <summary>The time of the exchange event, in a book update, a trade summary or a reset.</summary>
    public Timestamp TransactTime => new(BinaryPrimitives.ReadInt64LittleEndian(Body));

    public Group FirstGroup => new(_bytes[(HeaderLength + Head.BlockLength)..]);

    private ref readonly Header Head => ref MemoryMarshal.AsRef<Header>(_bytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool EndsEvent(in Template template) => template.EventOffset >= 0 && (Body[template.EventOffset] & EndOfEvent) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsWellFormed()
    {
        ref readonly var template = ref Template;
        int blockLength = Head.BlockLength;
        if (Head.SchemaId != MarketDataSchema || blockLength < template.BlockLength || HeaderLength + blockLength > _bytes.Length)
        {
            return false;
        }

        var groups = _bytes[(HeaderLength + blockLength)..];
        return template.Kind switch
        {
            MessageKind.Book => TransactTime.IsInRange && Group.Fits(groups, template.EntryLength),
            MessageKind.Trades => TransactTime.IsInRange && Group.Fits(groups, template.EntryLength) && OrdersFit(new Group(groups).Rest),
            MessageKind.Snapshot => Group.Fits(groups, template.EntryLength),
            MessageKind.Definition => DefinitionGroupsFit(groups),
            _ => true,
        };
    }

    private static bool OrdersFit(ReadOnlySpan<byte> bytes) => bytes.IsEmpty || Group.Fits(bytes, TradeEntry.OrderLength, Group.OrderHeaderLength);

    private static bool DefinitionGroupsFit(ReadOnlySpan<byte> bytes) =>
        Group.Fits(bytes, DefinitionMessage.EventLength) && Group.Fits(new Group(bytes).Rest, DefinitionMessage.FeedTypeLength);

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private readonly record struct Header(ushort Size, ushort BlockLength, ushort TemplateId, ushort SchemaId, ushort Version);
}
