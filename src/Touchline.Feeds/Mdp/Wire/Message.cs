using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>One SBE message: a header, a block of fields, then repeating groups. Every step is by the lengths on the wire.</summary>
internal readonly ref struct Message(ReadOnlySpan<byte> bytes)
{
    public const int HeaderLength = 10;
    public const ushort MarketDataSchema = 1;
    public const byte EndOfEvent = 0x80, Resent = 0x20;

    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public ref readonly Template Template => ref Template.Of(Unchecked.Read<ushort>(_bytes, 4));

    public int Version => Unchecked.Read<ushort>(_bytes, 8);

    /// <summary>The block and all that follows it.</summary>
    public ReadOnlySpan<byte> Body => Unchecked.From(_bytes, HeaderLength);

    /// <summary>The time of the exchange event, in a book update or a trade summary.</summary>
    public Timestamp TransactTime
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Unchecked.Read<long>(_bytes, HeaderLength));
    }

    /// <summary>Whether a book update or a trade summary is sent again, as the exchange recovers from a failure of its own.</summary>
    public bool IsResent
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (MatchEvent & Resent) != 0;
    }

    /// <summary>The MatchEventIndicator of a book update or a trade summary.</summary>
    public byte MatchEvent
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unchecked.Read<byte>(_bytes, HeaderLength + sizeof(long));
    }

    public Group FirstGroup
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Unchecked.From(_bytes, HeaderLength + BlockLength));
    }

    public bool EndsEvent
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Template.EventOffset is >= 0 and var offset && (Unchecked.Read<byte>(_bytes, HeaderLength + offset) & EndOfEvent) != 0;
    }

    /// <summary>The length that the message claims, with its header.</summary>
    public int Size => Unchecked.Read<ushort>(_bytes, 0);

    public int BlockLength => Unchecked.Read<ushort>(_bytes, 2);

    public int SchemaId => Unchecked.Read<ushort>(_bytes, 6);

    /// <summary>Whether every field that is read lies within the message. At least a header's worth of bytes must be readable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsWellFormed()
    {
        ref readonly var template = ref Template;
        if (SchemaId != MarketDataSchema || BlockLength < template.BlockLength || HeaderLength + BlockLength > _bytes.Length)
        {
            return false;
        }

        var groups = Unchecked.From(_bytes, HeaderLength + BlockLength);
        return template.Kind switch
        {
            MessageKind.Book => TransactTime.IsInRange && Group.Fits(groups, template.EntryLength),
            MessageKind.Trades => TransactTime.IsInRange && Group.Fits(groups, template.EntryLength) && OrdersFit(new Group(groups).Rest),
            MessageKind.Snapshot => Group.Fits(groups, template.EntryLength),
            MessageKind.Definition => DefinitionGroupsFit(groups),
            _ => true,
        };
    }

    private static bool DefinitionGroupsFit(ReadOnlySpan<byte> bytes) =>
        Group.Fits(bytes, DefinitionMessage.EventLength) && Group.Fits(new Group(bytes).Rest, DefinitionMessage.FeedTypeLength);

    private static bool OrdersFit(ReadOnlySpan<byte> bytes) => bytes.IsEmpty || Group.Fits(bytes, TradeEntry.OrderLength, Group.OrderHeaderLength);
}
