using System.Text;
using Touchline.Feeds.Tests.Files;

namespace Touchline.Feeds.Tests.Text;

public sealed class JsonLinesTests
{
    private const string Noon = "2020-06-01T12:00:00Z";
    private const string Trade = """{"time":1591012800,"price":1.5}""" + "\n";

    [Theory]
    [InlineData("""{"time":"2020-06-01T12:00:00Z","sym":"GBP\/USD","bid":1.23,"ask":"1.24","note":"a,\"b\"\n"}""", "GBP/USD 1.23/1.24")]
    [InlineData("""{"ts":1591012800000,"bid":{"price":1.23},"ask":{"price":null}}""", "X 1.23/")]
    [InlineData("""{"ts": 1591012800000, "sym": "a\"NaN", "bid": 1.23, "ask": NaN}""", "a\"NaN 1.23/")]
    [InlineData("""{"ts":1591012800000,"bids":[["1.23",5],["1.22",5]],"asks":[["1.24",5]]}""", "X 1.23/1.24")]
    [InlineData("""{"hd":{"ts_event":"1591012800000000000","rtype":1},"action":"A","price":"1","levels":[{"bid_px":"1230000000","ask_px":"9223372036854775807"}]}""", "X 1.23/")]
    public void Keys_are_columns_and_nested_values_are_flattened(string line, string tick)
    {
        Assert.Equal([$"{Noon} {tick}"], Reading.OfText(line).All);
        Assert.Equal([$"{Noon} {tick}"], Reading.OfBytes([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(line)], options: new() { Underlying = "X" }).All);
    }

    [Fact]
    public void Lines_may_differ_in_their_keys_and_keep_their_numbers()
    {
        var reading = Reading.OfText(Trade + "\n" + """{"ask":2,"bid":1,"time":1591012800}""");
        Assert.Equal([$"{Noon} X 0@1.5", $"{Noon} X 1/2"], reading.All);
        Assert.Equal(["ticks, line 1", "ticks, line 3"], reading.Places);
    }

    [Theory]
    [InlineData("""{"time":1591012800,"price":1.""", "line 2: this is not one whole JSON object")]
    [InlineData("""{"time":1591012800,"price":1}{}""", "line 2: this is not one whole JSON object")]
    [InlineData("""{"time":1591012800,"price":1,"price":2}""", "line 2: a key is there twice")]
    [InlineData("""{"time":1591012800,"price":"cheap"}""", "line 2: the price 'cheap' is not a number")]
    [InlineData("""{"a":[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]}""", "line 2: the JSON is nested more than 16 deep")]
    public void A_bad_line_is_refused_after_those_before_it(string line, string error)
    {
        var reading = Reading.OfText(Trade + line);
        Assert.Single(reading.Rows);
        Assert.Contains(error, reading.Error);
    }

    [Fact]
    public void A_key_that_first_comes_late_is_never_dropped_in_silence()
    {
        var start = string.Concat(Enumerable.Repeat(Trade, 40_000));
        Assert.Contains("line 40001: the key 'symbol' is not in the first MiB", Reading.OfText(start + Trade.Replace("}", ",\"symbol\":\"NG\"}")).Error);
        Assert.Contains("the key 'note'", Reading.OfText(start + Trade.Replace("}", ",\"note\":1}")).Notices[^1]);
    }

    [Fact]
    public void Width_and_length_are_limited()
    {
        Assert.Contains("more columns than the limit of 512", Reading.OfText($"{{\"a\":[{string.Join(',', new int[513])}]}}").Error);
        Assert.Contains("longer than the limit", Reading.OfText($"{{\"a\":\"{new string('x', 70_000)}\"}}").Error);
    }

    [Fact]
    public void In_a_folder_a_manifest_is_passed_over_and_ticks_are_read()
    {
        using var scratch = new Scratch();
        scratch.Write("manifest.json", "{\n  \"files\": []\n}\n");
        scratch.Write("metadata.json", """{"version":1,"date":"2020-06-01"}""");
        scratch.Write("NG.json", Trade);
        var reading = Reading.OfFiles(scratch.Folder);
        Assert.Single(reading.All);
        Assert.Equal(2, reading.Notices.Count(notice => notice.Contains("passed over")));
    }
}
