using Touchline.Feeds.Mdp;
using Touchline.Feeds.Tests.Files.Samples;
using Touchline.Files.Sources;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Files;

public sealed class DbnTests
{
    private const string Monday = "2020-04-20T14:00:00Z", Tuesday = "2020-04-21T14:00:00Z";
    private const long Dollar = Price.Scale;

    public static TheoryData<int> Versions => [1, 2, 3];

    [Theory]
    [MemberData(nameof(Versions))]
    public void Among_orders_the_trade_counts_once_and_its_fills_do_not(int version)
    {
        var file = new DbnFile(version).Map("CLK0", (20200420, 20200421, 7))
            .Order(Monday, 7, 'A', 3 * Dollar, 9).Order(Monday, 7, 'T', -37 * Dollar, 5)
            .Order(Monday, 7, 'F', -37 * Dollar, 2).Order(Monday, 7, 'F', -37 * Dollar, 3).Order(Monday, 7, 'C', -37 * Dollar, 5);
        Assert.Equal([$"{Monday} CLK0 5@-37"], Reading.OfBytes(file.ToBytes()).All);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void An_id_that_is_reused_takes_the_symbol_of_its_date(int version)
    {
        var file = new DbnFile(version).Map("CLK0", (20200420, 20200421, 7)).Map("CLM0", (20200420, 20200421, 8), (20200421, 20200422, 7))
            .Trade(Monday, 7, Dollar).Trade(Monday, 8, Dollar).Trade(Tuesday, 7, Dollar).Trade(Tuesday, 8, Dollar);
        Assert.Equal(["CLK0", "CLM0", "CLM0", "8"], Reading.OfBytes(file.ToBytes()).All.Select(row => row.Split(' ')[1]));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void Records_within_the_stream_name_instruments_too(int version)
    {
        var file = new DbnFile(version).Mapping(Monday, 7, "CLK0").Trade(Monday, 7, Dollar).Definition(Monday, 7, "NGK0", Tuesday).Trade(Monday, 7, Dollar);
        var reading = Reading.OfBytes(file.ToBytes());
        Assert.Equal([$"{Monday} CLK0 1@1", $"{Monday} NGK0 1@1"], reading.All);
        Assert.Equal(Timestamp.Parse(Tuesday), reading.Definitions[1].Expiry);
    }

    [Fact]
    public void A_continuous_symbol_gives_way_to_a_definition_or_a_mapping()
    {
        using var scratch = new Scratch();
        var trades = scratch.Write("a", new DbnFile(3) { IsContinuous = true }.Map("CL.c.0", (20200420, 20200421, 7)).Trade(Monday, 7, Dollar).ToBytes());
        var definitions = scratch.Write("b", new DbnFile(3).Definition(Monday, 7, "CLK0", Tuesday).ToBytes());
        var mapped = new ReadOptions { Feed = new FeedSettings { Mappings = [new InstrumentMapping(7, new Symbol("CL"))] } };

        Assert.Equal([$"{Monday} CL.c.0 1@1"], Reading.OfFiles(trades).All);
        Assert.Equal([$"{Monday} CLK0 1@1"], Reading.OfFiles(trades, definitions).All);
        Assert.Equal([$"{Monday} CL 1@1"], Reading.OfFiles(mapped, trades).All);
    }

    [Fact]
    public void An_empty_side_is_no_price_and_deeper_levels_are_no_quotes()
    {
        var file = new DbnFile(2).Book(Monday, 7, Dollar, DbnFile.NoPrice)
            .Book(Monday, 7, Dollar, 2 * Dollar, depth: 3, hasTenLevels: true).Book(Monday, 7, Dollar, 3 * Dollar, hasTenLevels: true);
        Assert.Equal([$"{Monday} 7 1/", $"{Monday} 7 1/3"], Reading.OfBytes(file.ToBytes()).All);
    }

    [Fact]
    public void A_file_cut_short_gives_its_whole_records_and_then_the_byte()
    {
        var reading = Reading.OfBytes(new DbnFile(2).Trade(Monday, 7, Dollar).Trade(Monday, 7, Dollar).ToBytes()[..^1]);
        Assert.Single(reading.Rows);
        Assert.StartsWith("ticks, byte 176: the file ends within a record.", reading.Error);
    }

    [Theory]
    [InlineData(3, 4, "DBN version 4 is not read")]
    [InlineData(4, 50, "metadata is damaged")]
    [InlineData(115, 0xFF, "metadata is damaged")]
    [InlineData(128, 0, "the record has only 0 bytes")]
    [InlineData(128, 5, "the record has only 20 bytes")]
    [InlineData(143, 0xFF, "time lies outside")]
    [InlineData(151, 0x70, "exceeds a billion")]
    public void Damage_is_named(int offset, byte value, string cause)
    {
        var bytes = new DbnFile(2).Trade(Monday, 7, Dollar).ToBytes();
        bytes[offset] = value;
        Assert.Contains(cause, Reading.OfBytes(bytes).Error);
    }
}
