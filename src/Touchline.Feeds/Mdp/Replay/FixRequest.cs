using System.Globalization;
using System.Text;

namespace Touchline.Feeds.Mdp.Replay;

/// <summary>A message from a client of TCP replay, as the server reads it. A field that is absent or malformed is null.</summary>
internal sealed record FixRequest(string? Type, ReplayLogon Logon, uint? Channel, uint? First, uint? Last)
{
    /// <summary>The checksum field: <c>10=</c>, three digits and the separator.</summary>
    private const int TrailerLength = 7;

    /// <summary>The length of the first whole message; zero while its end has not arrived.</summary>
    public static int Measure(ReadOnlySpan<byte> bytes) =>
        bytes.IndexOf("\u000110="u8) + 1 is > 0 and var trailer && trailer + TrailerLength <= bytes.Length ? trailer + TrailerLength : 0;

    /// <summary>Reads a message that <see cref="Measure"/> found; null when its checksum is wrong.</summary>
    public static FixRequest? Parse(ReadOnlySpan<byte> message)
    {
        var fields = new Dictionary<string, string>();
        foreach (var field in Encoding.Latin1.GetString(message).Split((char)FixRequests.Separator))
        {
            if (field.Split('=', 2) is [var tag, var value])
            {
                fields[tag] = value;
            }
        }

        var logon = new ReplayLogon(fields.GetValueOrDefault("553", ""), fields.GetValueOrDefault("554", ""));
        return Number("10") == FixRequests.Checksum(message[..^TrailerLength])
            ? new FixRequest(fields.GetValueOrDefault("35"), logon, Number("1180"), Number("1182"), Number("1183"))
            : null;

        uint? Number(string tag) =>
            uint.TryParse(fields.GetValueOrDefault(tag), NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
    }
}
