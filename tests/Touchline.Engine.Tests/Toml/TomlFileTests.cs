using System.Text;
using Touchline.Engine.Toml;
using Touchline.Market;

namespace Touchline.Engine.Tests.Toml;

public sealed class TomlFileTests
{
    [Fact]
    public void Values_are_exact_and_know_their_line()
    {
        var root = TomlFile.Parse(
            "a.b = 0.1\n\n[[row]]\nday = 2020-09-21\n[[row]]\nn = 1_000\n[row.\"EUR/USD\"]\non = true\nlist = [1,\n{ x = 2 }]", "f");

        Assert.Equal(new Price(100_000_000), root["a"]!.Table()["b"]!.Price());
        var rows = root["row"]!.List();
        Assert.Equal(new DateOnly(2020, 9, 21), rows[0].Table()["day"]!.Date());
        Assert.Equal(1000, rows[1].Table()["n"]!.Integer(0, 1000));
        var pair = rows[1].Table()["EUR/USD"]!.Table();
        Assert.True(pair["on"]!.Boolean());
        Assert.Equal(["f, line 7", "f, line 8", "f, line 10"], [pair.Place, pair["on"]!.Place, pair["list"]!.List()[1].Place]);
    }

    [Fact]
    public void A_mistyped_key_gets_its_line_and_a_suggestion() => Assert.Equal(
        "f, line 2: 'sampels' is not a setting here. Did you mean samples?",
        Assert.Throws<InputException>(() => TomlFile.Parse("# x\nsampels = 1", "f").Allow("samples", "cut")).Message);

    [Theory]
    [InlineData("a = 1\nb = ten")]
    [InlineData("a = 1\na = 2")]
    [InlineData("a = 1\n[a]")]
    [InlineData("a = 1\nb = 0,5")]
    public void Bad_syntax_names_its_line(string text) =>
        Assert.StartsWith("f, line 2: ", Assert.Throws<InputException>(() => TomlFile.Parse(text, "f")).Message);

    [Theory]
    [InlineData("a = ", "[")]
    [InlineData("a = ", "{a=")]
    public void Endless_nesting_is_refused(string start, string repeated) =>
        Assert.Throws<InputException>(() => TomlFile.Parse(start + string.Concat(Enumerable.Repeat(repeated, 200_000)), "f"));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("latin1", false)]
    public void A_file_is_read_however_it_was_saved(string encodingName, bool marked)
    {
        using var scratch = new Scratch();
        var encoding = Encoding.GetEncoding(encodingName);
        var path = scratch.Write("a.toml", [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("# Zürich\r\nn = 7\r\n")]);

        Assert.Equal(7, TomlFile.Read(path)["n"]!.Integer(0, 9));
    }
}
