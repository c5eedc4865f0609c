using System.Text;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Replay;

/// <summary>Writes what a client of TCP replay says, without allocation. It is FIX with no session header but the length and the type.</summary>
internal static class FixRequests
{
    /// <summary>The longest message, in bytes.</summary>
    public const int MaxLength = 1024;

    /// <summary>The most packets that one request may ask for.</summary>
    public const int MaxPackets = 2000;

    public const byte Separator = 1;

    public static ReadOnlySpan<byte> Logon(Span<byte> buffer, ReplayLogon logon)
    {
        Span<byte> body = stackalloc byte[MaxLength];
        var length = Text(body, "35=", "A");
        length += Text(body[length..], "553=", logon.Username);
        length += Text(body[length..], "554=", logon.Password);
        return Seal(buffer, body[..length]);
    }

    public static ReadOnlySpan<byte> Request(Span<byte> buffer, uint id, ushort channel, uint first, uint last)
    {
        Span<byte> body = stackalloc byte[MaxLength];
        var length = Text(body, "35=", "V");
        length += Number(body[length..], "1180=", channel);
        length += Number(body[length..], "262=", id);
        length += Number(body[length..], "1182=", first);
        length += Number(body[length..], "1183=", last);
        return Seal(buffer, body[..length]);
    }

    public static ReadOnlySpan<byte> Logout(Span<byte> buffer) => Seal(buffer, "35=5\u0001"u8);

    public static byte Checksum(ReadOnlySpan<byte> message)
    {
        byte sum = 0;
        foreach (var each in message)
        {
            sum += each;
        }

        return sum;
    }

    private static ReadOnlySpan<byte> Seal(Span<byte> buffer, scoped ReadOnlySpan<byte> body)
    {
        var length = Number(buffer, "9=", (uint)body.Length);
        body.CopyTo(buffer[length..]);
        length += body.Length;
        var sum = Checksum(buffer[..length]);
        return buffer[..(length + Number(buffer[length..], sum < 10 ? "10=00" : sum < 100 ? "10=0" : "10=", sum))];
    }

    private static int Text(Span<byte> into, string tag, string value)
    {
        var length = Encoding.ASCII.GetBytes(tag, into);
        length += Encoding.ASCII.GetBytes(value, into[length..]);
        into[length] = Separator;
        return length + 1;
    }

    private static int Number(Span<byte> into, string tag, uint value)
    {
        var length = Encoding.ASCII.GetBytes(tag, into);
        length += Digits.Write(into[length..], value);
        into[length] = Separator;
        return length + 1;
    }
}
