using System.Globalization;
using System.Text;

namespace Touchline.Market.Tests;

public sealed class DigitWritingTests
{
    private readonly Random _random = new(1);
    private readonly byte[] _text = new byte[32];

    [Fact]
    public void Numbers_of_every_length_are_written_as_the_framework_writes_them()
    {
        var edges = Enumerable.Range(0, 19).Select(power => (ulong)Math.Pow(10, power)).SelectMany(round => new[] { round - 1, round, round + 1 });
        var halves = Enumerable.Range(0, 10_000).Select(half => (ulong)half * 10_001);
        foreach (var value in edges.Concat(halves).Concat(Enumerable.Range(0, 20_000).Select(_ => (ulong)_random.NextInt64() >> _random.Next(64))))
        {
            var expected = value.ToString(CultureInfo.InvariantCulture);
            Assert.Equal(expected, Encoding.ASCII.GetString(_text, 0, Digits.Write(_text, value)));
            Assert.Equal(expected, Encoding.ASCII.GetString(_text, 0, Digits.Write(_text.AsSpan(0, expected.Length), value)));
        }
    }

    [Fact]
    public void Prices_keep_the_decimals_asked_for_and_all_that_matter()
    {
        for (var trial = 0; trial < 20_000; trial++)
        {
            var (step, decimals) = (Digits.PowerOfTen(_random.Next(10)), _random.Next(10));
            var price = new Price((_random.NextInt64(-Price.MaxValue.Nanos, Price.MaxValue.Nanos) >> _random.Next(60)) / step * step);
            var format = $"0.{new string('0', decimals)}{new string('#', 9 - decimals)}";
            Assert.Equal(price.ToDecimal().ToString(format, CultureInfo.InvariantCulture), price.ToString(decimals));
        }
    }

    [Fact]
    public void Times_from_1970_to_2200_are_written_as_the_framework_writes_them()
    {
        for (var trial = 0; trial < 20_000; trial++)
        {
            var time = Timestamp.FromUnixSeconds(_random.NextInt64(Timestamp.MaxValue.UnixSeconds));
            var expected = time.ToDateTimeOffset().ToString("s", CultureInfo.InvariantCulture);
            Assert.Equal($"{expected}Z", time.ToString());
            Assert.Equal($"{expected}.000000120Z", time.AddNanos(120).ToString());
        }
    }
}
