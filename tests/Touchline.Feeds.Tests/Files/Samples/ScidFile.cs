namespace Touchline.Feeds.Tests.Files.Samples;

/// <summary>Writes Sierra Chart's intraday file.</summary>
internal static class ScidFile
{
    /// <summary>12:00:00.250 UTC on 1 June 2020, in microseconds since 30 December 1899.</summary>
    public const long Noon = (43_983L * 86_400_000_000) + 43_200_250_000;

    public static byte[] Of(params IEnumerable<(long Time, float Open, float High, float Low, float Close, int Trades)> records) =>
    [
        .. "SCID"u8, 56, 0, 0, 0, 40, 0, 0, 0, 1, .. new byte[43],
        .. records.SelectMany(each => (byte[])
        [
            .. BitConverter.GetBytes(each.Time), .. new[] { each.Open, each.High, each.Low, each.Close }.SelectMany(BitConverter.GetBytes),
            .. BitConverter.GetBytes(each.Trades), 3, .. new byte[11],
        ]),
    ];
}
