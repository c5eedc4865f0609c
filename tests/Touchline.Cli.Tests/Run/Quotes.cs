using Touchline.Market;

namespace Touchline.Cli.Tests.Run;

/// <summary>A made-up plain tick file: EUR/USD, four quotes a second from a Tuesday noon, rising a pip a second through its barriers.</summary>
internal static class Quotes
{
    public static Timestamp Start { get; } = Timestamp.Parse("2024-03-05T17:00:00Z");

    public static string Csv(int seconds) => "time,symbol,bid,ask\n" + string.Concat(
        from i in Enumerable.Range(0, 4 * seconds)
        let bid = 1.08m + (i / 4 * 0.0001m) + (i % 4 * 0.00001m)
        select $"{Start.AddNanos((i * 250_000_000L) + 1000)},EUR/USD,{bid},{bid + 0.0001m}\n");
}
