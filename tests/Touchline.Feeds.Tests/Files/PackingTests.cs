using System.IO.Compression;
using System.Text;
using Touchline.Feeds.Tests.Files.Samples;

namespace Touchline.Feeds.Tests.Files;

public sealed class PackingTests
{
    private static readonly byte[] Text = Encoding.UTF8.GetBytes(
        "time,symbol,price\n" + string.Concat(Enumerable.Range(0, 30_000).Select(i => $"{1_600_000_000 + i},CL,{i * 7919 % 9973}.25\n")));

    private static readonly List<string> Rows = Reading.OfBytes(Text).All;

    public static TheoryData<string> Packings => ["gzip", "zstd", "zip", "gzip in zip", "zip in zstd", "zip in zip", "two gzips", "two zstds"];

    [Theory]
    [MemberData(nameof(Packings))]
    public void Compression_is_told_by_content_on_disk_and_on_a_pipe(string packing)
    {
        using var scratch = new Scratch();
        Assert.Equal(30_000, Rows.Count);
        Assert.Equal(Rows, Reading.OfFiles(scratch.Write("misnamed.txt", Pack(packing))).All);
        Assert.Equal(Rows, Reading.OfBytes(Pack(packing)).All);
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("zstd")]
    public void A_file_cut_short_gives_its_whole_rows_and_then_an_error(string packing)
    {
        var reading = Reading.OfBytes(Pack(packing)[..^100]);
        Assert.Contains($"the {packing} data is damaged or cut short", reading.Error);
        Assert.InRange(reading.Rows.Count, 20_000, Rows.Count - 1);
        Assert.Equal(Rows.Take(reading.Rows.Count), reading.Rows);
    }

    [Fact]
    public void A_changed_digit_in_a_zip_fails_its_checksum()
    {
        var zip = Packed.Zip(CompressionLevel.NoCompression, ("a.csv", Text));
        zip[zip.AsSpan().LastIndexOf(".25\n"u8) + 1] = (byte)'7';
        Assert.Contains("the zip data is damaged", Reading.OfBytes(zip).Error);
    }

    [Fact]
    public void A_zip_cut_short_is_refused() => Assert.Contains("the zip archive cannot be read", Reading.OfBytes(Pack("zip")[..^30]).Error);

    [Fact]
    public void What_lies_beside_the_ticks_in_a_zip_is_passed_over_with_a_warning()
    {
        var reading = Reading.OfBytes(Packed.Zip(
            ("a.csv", Text),
            ("a.txt", "HistData.com\nGap of 62s found between 20200101170012 and 20200101170114.\n"u8.ToArray()),
            ("manifest.json", "{}"u8.ToArray()),
            ("__MACOSX/._a.csv", [0, 5, 22, 7])));
        Assert.Equal(Rows, reading.All);
        Assert.Equal(["warning: ticks:a.txt", "warning: ticks:manifest.json"], reading.Warnings.Select(notice => notice.Split(": passed over")[0]));
    }

    [Theory]
    [InlineData("FD377A585A00", "xz -dc")]
    [InlineData("425A68393141", "bzip2 -dc")]
    [InlineData("504152311504", "Parquet")]
    [InlineData("7F454C460201", "this is no capture")]
    [InlineData("", "the file is empty")]
    public void Other_formats_are_named_with_a_way_out(string head, string words) =>
        Assert.Contains(words, Reading.OfBytes(Convert.FromHexString(head)).Error);

    [Fact]
    public void A_workbook_is_refused_as_one() => Assert.Contains("Save it as CSV", Reading.OfBytes(Packed.Zip(("[Content_Types].xml", []))).Error);

    [Fact]
    public void Endless_nesting_is_refused()
    {
        Assert.Contains("more than 4 times", Reading.OfBytes(Enumerable.Range(0, 5).Aggregate(Text[..99], (bytes, _) => Packed.Gzip(bytes))).Error);
        Assert.Contains("more than 3 deep", Reading.OfBytes(Enumerable.Range(0, 4).Aggregate(Text[..99], (bytes, _) => Packed.Zip(("a", bytes)))).Error);
    }

    private static byte[] Pack(string packing) => packing switch
    {
        "gzip" => Packed.Gzip(Text),
        "zstd" => Packed.Zstd(Text),
        "zip" => Packed.Zip(("a.csv", Text)),
        "gzip in zip" => Packed.Zip(("a.csv.gz", Pack("gzip"))),
        "zip in zstd" => Packed.Zstd(Pack("zip")),
        "zip in zip" => Packed.Zip(("a.zip", Pack("zip"))),
        "two gzips" => [.. Packed.Gzip(Text[..1000]), .. Packed.Gzip(Text[1000..])],
        _ => [.. Packed.Zstd(Text[..1000]), .. Packed.Zstd(Text[1000..])],
    };
}
