namespace Touchline.Market.Tests;

public sealed class SymbolTests
{
    [Theory]
    [InlineData("")]
    [InlineData("EUR/USD")]
    [InlineData("ABCDEFGHIJKLMNOPQRSTUVWX")]
    [InlineData("€€€€€€€€")]
    public void Up_to_24_bytes_are_kept(string text)
    {
        var symbol = new Symbol(text);
        Assert.Equal((text, text is ""), ($"{symbol}", symbol.IsEmpty));
    }

    [Fact]
    public void A_longer_text_is_refused_and_not_cut()
    {
        Assert.Throws<ArgumentException>(() => new Symbol("€€€€€€€€X"));
        Assert.False(Symbol.TryCreate("ABCDEFGHIJKLMNOPQRSTUVWXY"u8, out _));
    }

    [Fact]
    public void A_padded_field_ends_at_its_first_zero()
    {
        Assert.True(Symbol.TryCreate("CLM0\0left over from an older, longer name"u8, out var symbol));
        Assert.Equal((new Symbol("CLM0"), new Symbol("CLM0").GetHashCode()), (symbol, symbol.GetHashCode()));
    }

    [Fact]
    public void Every_byte_counts_in_a_comparison() => Assert.All(
        Enumerable.Range(0, Symbol.MaxLength),
        at => Assert.True(new Symbol(new string('A', Symbol.MaxLength)) != new Symbol(new string('A', Symbol.MaxLength - 1).Insert(at, "a"))));
}
