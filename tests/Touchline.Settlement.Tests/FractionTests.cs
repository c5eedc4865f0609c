using CsCheck;
using Touchline.Market;
using Touchline.Settlement.Prices;

namespace Touchline.Settlement.Tests;

public class FractionTests
{
    [Theory]
    [InlineData("0.125", "0.13", "0.13", "0.12")]
    [InlineData("-0.125", "-0.13", "-0.12", "-0.12")]
    [InlineData("-0.135", "-0.14", "-0.13", "-0.14")]
    [InlineData("-0.004999999", "0", "0", "0")]
    public void A_half_goes_away_from_zero_up_or_to_even(string value, string away, string up, string even) => Assert.Equal(
        [away, up, even],
        Enum.GetValues<Halves>().Select(halves => $"{Fraction.Of(Price.Parse(value)).Round(Price.Parse("0.01"), halves)}"));

    [Fact]
    public void A_weighted_mean_rounds_as_decimal_arithmetic_does() =>
        Gen.Select(Gen.Int[-50, 50], Gen.Long[1, 4]).Array[1, 12].Sample(
            terms =>
            {
                var mean = Fraction.Mean([.. terms.Select(term => (new Fraction(term.Item1 * term.Item2, 100 * term.Item2), term.Item2))]);
                var naive = terms.Sum(term => term.Item1 / 100m * term.Item2) / terms.Sum(term => term.Item2);
                Assert.Equal(
                    Math.Round(naive, 2, MidpointRounding.AwayFromZero), mean.Round(Price.Parse("0.01"), Halves.AwayFromZero).ToDecimal());
            },
            seed: "0000000000001",
            iter: 2000,
            threads: 1);

    [Fact]
    public void A_mean_just_short_of_a_half_is_not_rounded_twice() =>
        Assert.Equal(
            default,
            Fraction.Mean([(Fraction.Of(Price.Parse("0.005")), long.MaxValue), (Fraction.Of(default), 1)])
                .Round(Price.Parse("0.01"), Halves.Up));
}
