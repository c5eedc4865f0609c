using System.Buffers.Binary;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>The fields that the definitions of futures, spreads, options, fixed income and spot currencies share.</summary>
internal readonly ref struct DefinitionMessage(Message message)
{
    public const int EventLength = 9;
    public const int FeedTypeLength = 4;
    public const byte LastEligibleTradeDate = 7;

    private readonly Message _message = message;

    /// <summary>Only on the definitions feed is TotNumReports given.</summary>
    public bool IsPartOfLoop => BinaryPrimitives.ReadUInt32LittleEndian(_message.Body[1..]) is not (0 or uint.MaxValue);

    public bool IsDeletion => _message.Body[5] == 'D';

    public Timestamp LastUpdateTime => new(BinaryPrimitives.ReadInt64LittleEndian(_message.Body[6..]));

    public int SecurityId => BinaryPrimitives.ReadInt32LittleEndian(_message.Body[55..]);

    public Symbol Symbol => Symbol.TryCreate(Printable(_message.Body.Slice(35, 20)), out var symbol) ? symbol : default;

    public Price DisplayFactor => _message.Template.ReadPrice(_message.Body[(_message.Template.BlockLength - sizeof(long))..]);

    /// <summary>The end of trading; the default where none is given.</summary>
    public Timestamp Expiry
    {
        get
        {
            var events = _message.FirstGroup;
            for (var i = 0; i < events.Count; i++)
            {
                var time = new Timestamp(BinaryPrimitives.ReadInt64LittleEndian(events[i][1..]));
                if (events[i][0] == LastEligibleTradeDate && time.IsInRange)
                {
                    return time;
                }
            }

            return default;
        }
    }

    /// <summary>How many levels of the outright book the exchange keeps up to date; zero where it does not say.</summary>
    public int Depth
    {
        get
        {
            var feeds = new Group(_message.FirstGroup.Rest);
            for (var i = 0; i < feeds.Count; i++)
            {
                if (feeds[i].StartsWith("GBX"u8))
                {
                    return feeds[i][3];
                }
            }

            return 0;
        }
    }

    /// <summary>A symbol is ASCII, padded with zeros or spaces.</summary>
    private static ReadOnlySpan<byte> Printable(ReadOnlySpan<byte> text) =>
        (text.IndexOfAnyExceptInRange((byte)' ', (byte)'~') is >= 0 and var end ? text[..end] : text).TrimEnd((byte)' ');
}
