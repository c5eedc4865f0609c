using System.Buffers.Binary;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>What a packet from a TCP replay server is.</summary>
internal enum SessionPacket
{
    /// <summary>Not MDP 3.0.</summary>
    Malformed,

    /// <summary>A packet of the incremental feed.</summary>
    Replayed,

    /// <summary>A login, a heartbeat, or any other message of the session that does not end it.</summary>
    Admin,

    Logout,
}

/// <summary>
/// Tells a TCP replay server's own messages from replayed ones. They come in the core schema or in the Global TCP Recovery schema, so they
/// are told by their shape rather than by template ids: they are not market data, and only a logout is long enough for its text.
/// </summary>
internal static class SessionMessage
{
    /// <summary>The length of a logout's one field, Text (58).</summary>
    public const int TextLength = 180;

    private const ushort CoreLogin = 15, CoreLogout = 16;

    public static SessionPacket Classify(ReadOnlySpan<byte> packet)
    {
        if (packet.Length < Packet.MinLength)
        {
            return SessionPacket.Malformed;
        }

        var header = packet[Packet.HeaderLength..];
        var (size, blockLength, template, schema) = (Field(header, 0), Field(header, 2), Field(header, 4), Field(header, 6));
        return size > header.Length || size < Message.HeaderLength + blockLength ? SessionPacket.Malformed
            : schema == Message.MarketDataSchema && template is not (CoreLogin or CoreLogout) ? SessionPacket.Replayed
            : blockLength >= TextLength ? SessionPacket.Logout
            : SessionPacket.Admin;
    }

    /// <summary>The reason that a logout gives.</summary>
    public static ReadOnlySpan<byte> Text(ReadOnlySpan<byte> logout)
    {
        var text = logout.Slice(Packet.MinLength, TextLength);
        return text.IndexOfAnyExceptInRange((byte)' ', (byte)'~') is >= 0 and var end ? text[..end] : text;
    }

    private static ushort Field(ReadOnlySpan<byte> header, int offset) => BinaryPrimitives.ReadUInt16LittleEndian(header[offset..]);
}
