using System.Runtime.CompilerServices;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>The check for the commonest packet: one book update and nothing else.</summary>
internal static class LoneBookUpdate
{
    /// <summary>Whether a packet is one, well formed, not resent, and stamped no later than the packet itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Is(Packet packet)
    {
        var message = packet.FirstMessage;
        ref readonly var template = ref message.Template;
        var room = packet.Bytes.Length - Packet.MinLength - message.BlockLength - Group.HeaderLength;
        if (message.Size != packet.Bytes.Length - Packet.HeaderLength || template.Kind != MessageKind.Book
            || message.SchemaId != Message.MarketDataSchema || message.BlockLength < template.BlockLength || room < 0)
        {
            return false;
        }

        var entries = message.FirstGroup;
        return entries.EntryLength >= template.EntryLength && entries.Count * entries.EntryLength <= room
            && (ulong)message.TransactTime.UnixNanos <= (ulong)packet.SendingTime.UnixNanos && !message.IsResent;
    }
}
