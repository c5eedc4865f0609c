using System.Globalization;
using System.Text;
using CsCheck;

namespace Touchline.Market.Tests;

public sealed class PriceTests
{
    [Theory]
    [InlineData("1.38817", 1_388_170_000)]
    [InlineData("-37.63", -37_630_000_000)]
    [InlineData("+.5", 500_000_000)]
    [InlineData("5.", 5_000_000_000)]
    [InlineData("-0", 0)]
    [InlineData("0.000000001", 1)]
    [InlineData("000000000000001.25000000000000", 1_250_000_000)]
    [InlineData("-1000000000", -1_000_000_000_000_000_000)]
    public void A_decimal_is_read_exactly(string text, long nanos) => Assert.Equal(nanos, Price.Parse(text).Nanos);

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData("1.2.3")]
    [InlineData("1,5")]
    [InlineData(" 1")]
    [InlineData("1e3")]
    [InlineData("0.0000000001")]
    [InlineData("1000000000.000000001")]
    [InlineData("18446744073709551617")]
    public void Anything_else_is_refused_and_never_rounded(string text) => Assert.Throws<FormatException>(() => Price.Parse(text));

    [Fact]
    public void Reading_agrees_with_decimal() => Gen.String[Gen.Char["00123456789.-"], 0, 22].Sample(
        text =>
        {
            var isPrice = decimal.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value)
                && Math.Abs(value) <= 1_000_000_000 && value == Math.Round(value, 9);
            Assert.Equal(isPrice ? value : null, Price.TryParse(Encoding.ASCII.GetBytes(text), out var price) ? price.ToDecimal() : (decimal?)null);
        },
        seed: "0000price001",
        iter: 20_000);

    [Fact]
    public void Writing_agrees_with_decimal_and_reads_back() => Gen.Select(Gen.Long[-1_000_000_000, 1_000_000_000], Gen.Int[0, 9], Gen.Int[0, 9]).Sample(
        (digits, shift, decimals) =>
        {
            var price = new Price(digits * Digits.PowerOfTen(shift));
            Assert.Equal(price.ToDecimal().ToString($"F{Math.Max(decimals, price.Decimals)}", CultureInfo.InvariantCulture), price.ToString(decimals));
            Assert.Equal((price, price), (Price.Parse($"{price}"), Price.FromDecimal(price.ToDecimal())));
        },
        seed: "0000price002",
        iter: 5000);

    [Fact]
    public void The_shortest_text_has_no_trailing_zero_and_no_price_has_no_text() =>
        Assert.Equal(["1.5", "-0.001", "20", ""], new[] { Price.Parse("1.500"), Price.Parse("-.001"), Price.Parse("20.0"), Price.None }.Select(price => $"{price}"));

    [Fact]
    public void A_decimal_that_does_not_fit_is_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Price.FromDecimal(0.0000000005m));
        Assert.Throws<ArgumentOutOfRangeException>(() => Price.FromDecimal(decimal.MaxValue));
    }

    [Fact]
    public void Arithmetic_is_exact_and_overflow_throws()
    {
        var (tenth, fifth) = (Price.Parse("0.1"), Price.Parse("0.2"));
        Assert.Equal((Price.Parse("0.3"), -tenth, fifth), (tenth + fifth, tenth - fifth, tenth * 2));
        Assert.True(-fifth < tenth && fifth > tenth && tenth * 2 <= fifth && tenth * 2 >= fifth && tenth.CompareTo(fifth) < 0);
        Assert.Throws<OverflowException>(() => Price.MaxValue * 10);
        Assert.Throws<OverflowException>(() => -Price.None);
    }
}
