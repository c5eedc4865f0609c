using System.Globalization;
using DuckDB.NET.Data;
using Touchline.Files;
using Touchline.Market;

namespace Touchline.Cli.Tests.Ticks;

/// <summary>DuckDB writes the files that are read here, and reads the ones that are written.</summary>
public sealed class ParquetTests : IDisposable
{
    private const string Week = "ticks/eurusd-2014-05-04-week.csv.gz";

    private readonly Scratch _scratch = new();
    private readonly DuckDBConnection _duck = new("Data Source=:memory:");

    public ParquetTests()
    {
        _duck.Open();
        Query("SET autoinstall_known_extensions = false; SET threads = 1");
    }

    public void Dispose()
    {
        _duck.Dispose();
        _scratch.Dispose();
    }

    [Theory]
    [InlineData("TIMESTAMP_NS '2020-06-01 12:00:00.123456789' AS time, 1.23456::DOUBLE AS price", "12:00:00.123456789Z 1.23456")]
    [InlineData("TIMESTAMP_MS '2020-06-01 12:00:00.123' AS __index_level_0__, 1.23456::FLOAT AS price", "12:00:00.123Z 1.23456")]
    [InlineData("TIMESTAMPTZ '2020-06-01 14:00:00.000001+02' AS ts, 1.23456::FLOAT::DOUBLE AS price", "12:00:00.000001Z 1.23456")]
    [InlineData("DATE '2020-06-01' AS date, TIME '12:00:00.5' AS time, -0.063::DECIMAL(9, 4) AS price", "12:00:00.500Z -0.063")]
    [InlineData("1591012800000::BIGINT AS time, 999999999.999999999::DECIMAL(18, 9) AS price", "12:00:00Z 999999999.999999999")]
    [InlineData("1591012800.25::DOUBLE AS time, -37.63::DECIMAL(38, 18) AS price, [1, 2] AS list, true AS flag", "12:00:00.250Z -37.63")]
    [InlineData("'2020-06-01T12:00:00Z' AS time, {'price': '1.5', 'note': 'a,\"b' || chr(10)} AS trade", "12:00:00Z 1.5")]
    [InlineData("1591012800000000000::UBIGINT AS ts_event, 0 AS rtype, 'T' AS action, 81000000000 AS price", "12:00:00Z 81")]
    [InlineData("1591012800000000000::UBIGINT AS ts_event, 0 AS rtype, 'T' AS action, 81::DOUBLE AS price", "12:00:00Z 81")]
    public void Each_type_of_time_and_price_is_read_exactly(string columns, string tick)
    {
        foreach (var settings in new[] { "COMPRESSION snappy", "COMPRESSION zstd, PARQUET_VERSION V2" })
        {
            Assert.Equal([$"2020-06-01T{tick}"], Read(Save($"SELECT {columns}", settings)).Select(each => $"{each.Time} {each.Price}"));
        }
    }

    [Fact]
    public void Row_groups_nulls_a_zone_and_a_scale_are_followed()
    {
        var path = Save(
            "SELECT TIMESTAMP '2020-06-01 08:00' + to_seconds(i) AS time, if(i % 3 = 0, NULL, 123000 + i) AS bid, 124000 + i AS ask FROM range(5000) r(i)",
            "ROW_GROUP_SIZE 2048");

        var ticks = Read(path, new() { Underlying = "NG", TimeZone = "America/New_York", PriceScale = "1e-5" });

        Assert.Equal(
            Enumerable.Range(0, 5000).Select(i => (1_591_012_800L + i, i % 3 == 0 ? Price.None : new Price((123_000 + i) * 10_000L))),
            ticks.Select(tick => (tick.Time.UnixSeconds, tick.Bid)));
    }

    [Fact]
    public void A_bad_row_a_cut_file_and_a_wide_one_are_named()
    {
        var path = Save("SELECT 1591012800 AS time, unnest(['1', 'cheap']) AS price");
        Assert.Contains("row 2: the price 'cheap'", Assert.Throws<InputException>(() => Read(path)).Message);

        File.WriteAllBytes(path, File.ReadAllBytes(path)[..^9]);
        Assert.Contains("the Parquet file is damaged, cut short", Assert.Throws<InputException>(() => Read(path)).Message);

        path = Save($"SELECT {string.Join(',', Enumerable.Range(0, 513).Select(i => $"1 AS c{i}"))}");
        Assert.Contains("limit of 512", Assert.Throws<InputException>(() => Read(path)).Message);
    }

    [Theory]
    [InlineData(20, "more than 16 deep")]
    [InlineData(300_000, "limit of 512")]
    public void Deeply_nested_fields_are_refused_before_they_overflow_the_stack(int depth, string cause)
    {
        // A footer in Thrift's compact encoding: the version, groups of one child each, a leaf, and no rows.
        using var footer = new MemoryStream();
        using var writer = new BinaryWriter(footer);
        writer.Write(Convert.FromHexString("150219FC"));
        writer.Write7BitEncodedInt(depth + 1);
        writer.Write(Convert.FromHexString(string.Concat(Enumerable.Repeat("3500180161150200", depth)) + "1504250018016200" + "1600190C00"));
        var path = _scratch.Write("deep.parquet", [.. "PAR1"u8, .. footer.ToArray(), .. BitConverter.GetBytes((int)footer.Length), .. "PAR1"u8]);

        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(path)).Message);
    }

    [FactNeeding(Needs.Data)]
    public void The_week_as_Parquet_gives_the_events_of_the_CSV_and_DuckDB_reads_them_exactly()
    {
        var week = Save($"FROM read_csv('{Checkout.Data(Week)}')");
        var csv = _scratch.PathOf("events.csv");
        var parquet = _scratch.PathOf("events.parquet");

        RunInto(csv, "replay", Checkout.Data(Week), "--underlying", "EUR/USD", "--format", "csv");
        RunInto(parquet, "replay", week, "--underlying", "EUR/USD", "--format", "parquet");

        // Putting the CSV's text into a table of the Parquet's own types compares every column, with no float on the way.
        Query($"CREATE TABLE written AS FROM '{parquet}'; CREATE TABLE printed AS FROM written LIMIT 0");
        Query($"INSERT INTO printed FROM read_csv('{csv}', all_varchar = true)");
        Assert.Equal("0", Query("SELECT count(*) FROM ((FROM written EXCEPT ALL FROM printed) UNION ALL (FROM printed EXCEPT ALL FROM written))"));
        Assert.Equal("428399 DECIMAL(28,9)", Query("SELECT count(*) || ' ' || any_value(typeof(value)) FROM written WHERE type = 'index'"));
    }

    [Fact]
    public void Ticks_written_as_Parquet_read_back_the_same_even_from_a_pipe_and_after_a_bad_row()
    {
        const string Rows = "2020-06-01T12:00:00.000000001Z,\"=a,\"\"b\",1000000000,2,,\n2020-06-01T12:00:01Z,NG,,,-0.000000001,\n";
        var (csv, parquet) = (_scratch.Write("a.csv", $"time,symbol,price,size,bid,ask\n{Rows}never,NG,1,,,\n"), _scratch.PathOf("a.parquet"));

        var outcome = Child.Run("sh", "-c", "\"$0\" ticks \"$1\" --format parquet | tee \"$2\" | \"$0\" ticks -", Child.TouchlinePath, csv, parquet);

        Assert.Equal(Child.RunTouchline("ticks", csv).Output, outcome.Output);
        Assert.Equal("=a,\"b 1000000000.000000000", Query($"SELECT instrument || ' ' || price FROM '{parquet}'"));
    }

    private static List<RecordedTick> Read(string path, TickReaderOptions? options = null)
    {
        using var reader = TickReader.Open(path, options ?? new() { Underlying = "NG" });
        var ticks = new List<RecordedTick>();
        while (reader.TryRead(out var tick))
        {
            ticks.Add(tick);
        }

        return ticks;
    }

    private static void RunInto(string path, params string[] arguments) =>
        Child.Run("sh", ["-c", "exec \"$@\" > \"$0\"", path, Child.TouchlinePath, .. arguments]).Succeeded();

    private string Save(string query, string settings = "COMPRESSION snappy")
    {
        var path = _scratch.PathOf("ticks.parquet");
        Query($"COPY ({query}) TO '{path}' (FORMAT parquet, {settings})");
        return path;
    }

    private string? Query(string text)
    {
        using var command = _duck.CreateCommand();
        command.CommandText = text;
        return Convert.ToString(command.ExecuteScalar(), CultureInfo.InvariantCulture);
    }
}
