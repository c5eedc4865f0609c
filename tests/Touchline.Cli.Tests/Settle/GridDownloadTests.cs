using System.IO.Compression;
using Touchline.Files.Text;
using Touchline.Market;
using Touchline.Offline.Settling;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Prices;

namespace Touchline.Cli.Tests.Settle;

/// <summary>
/// Writes months that change their clocks in each operator's layout. Each price is the number of its hour, so any shift shows.
/// </summary>
public sealed class GridDownloadTests : IDisposable
{
    private const string Pjm = "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,voltage,equipment,type,zone,"
        + "system_energy_price_da,total_lmp_da,congestion_price_da,marginal_loss_price_da,row_is_current,version_nbr";

    private const string Nyiso =
        "\"Time Stamp\",\"Name\",\"PTID\",\"LBMP ($/MWHr)\",\"Marginal Cost Losses ($/MWHr)\",\"Marginal Cost Congestion ($/MWHr)\"";

    private const string IsoNe = """
        "C","Day-Ahead Energy Market Hourly LMP Report"
        "C","Report for: 11/01/2019 - 11/01/2019"
        "C","Report generated: 10/31/2019 13:07:54 EDT"
        "H","Date","Hour Ending","Location ID","Location Name","Location Type","Locational Marginal Price","Energy Component"
        "H","Date","HE","String","String","String","Number","Number"
        """;

    private readonly Scratch _scratch = new();

    public static TheoryData<int> Months => [3, 11];

    [Theory]
    [MemberData(nameof(Months))]
    public void PJM_is_read_by_its_UTC_column_without_superseded_rows(int month)
    {
        WritePjm(month);
        AssertEveryHour("PJDQ", month);
    }

    [Theory]
    [MemberData(nameof(Months))]
    public void MISO_is_read_in_standard_time_all_year(int month)
    {
        var first = Hours(month)[0].Utc;
        foreach (var day in Enumerable.Range(-1, 32).Select(days => new DateTime(2019, month, 1).AddDays(days)))
        {
            var prices = string.Join(',', Enumerable.Range(0, 24).Select(hour => (day.AddHours(hour + 5) - first).TotalHours));
            var parts = string.Join(',', Enumerable.Repeat("-.48", 24));
            Write(
                $"{day:yyyyMMdd}_da_expost_lmp.csv",
                $"Day Ahead Market ExPost LMPs\n{day:MM/dd/yyyy}\n\n,,,All Hours-Ending are Eastern Standard Time (EST)\n"
                    + $"Node,Type,Value,{string.Join(',', Enumerable.Range(1, 24).Select(hour => $"HE {hour}"))}",
                [$"MINN.HUB,Hub,LMP,{parts}", $"INDIANA.HUB,Hub,LMP,{prices}", $"INDIANA.HUB,Hub,MCC,{parts}"]);
        }

        AssertEveryHour("MCDQ", month);
        Assert.Contains("these are day-ahead prices", Refusal("CPOQ"));
    }

    [Theory]
    [MemberData(nameof(Months))]
    public void NYISO_is_read_from_its_monthly_archive(int month)
    {
        using (var zip = ZipFile.Open(_scratch.PathOf("damlbmp_zone_csv.zip"), ZipArchiveMode.Create))
        {
            foreach (var day in Hours(month).GroupBy(hour => hour.Local.Date))
            {
                using var member = new StreamWriter(zip.CreateEntry($"{day.Key:yyyyMMdd}damlbmp_zone.csv").Open());
                member.WriteLine(Nyiso);
                foreach (var hour in day)
                {
                    member.WriteLine($"\"{hour.Local:MM/dd/yyyy HH:mm}\",\"CAPITL\",61757,9.99,1.00,0.00");
                    member.WriteLine($"\"{hour.Local:MM/dd/yyyy HH:mm}\",\"N.Y.C.\",61761,{hour.Number}.00,1.00,0.00");
                }
            }
        }

        AssertEveryHour("NJOQ", month);
    }

    [Theory]
    [InlineData(3, "02")]
    [InlineData(3, "03")]
    [InlineData(11, "")]
    public void ISO_NE_is_read_by_hour_ending(int month, string nameOfSpringHour)
    {
        string Ending(Hour hour) =>
            hour.Local == new DateTime(2019, 3, 10, 1, 0, 0) ? nameOfSpringHour : $"{hour.Local.Hour + 1:00}{(hour.Repeats ? "X" : "")}";
        Write(
            "WW_DALMP_ISO.csv",
            IsoNe,
            Hours(month)
                .Select(hour =>
                    $"\"D\",\"{hour.Local:MM/dd/yyyy}\",\"{Ending(hour)}\",\"4000\",\".H.INTERNAL_HUB\",\"HUB\",{hour.Number},1.5")
                .Append("\"T\",\"721 lines\""));
        AssertEveryHour("NOPQ", month);
    }

    [Theory]
    [InlineData(3, "DeliveryDate,DeliveryHour,DeliveryInterval,DSTFlag,SettlementPointName,SettlementPointPrice")]
    [InlineData(11, "DeliveryDate,DeliveryHour,DeliveryInterval,DSTFlag,SettlementPointName,SettlementPointPrice")]
    [InlineData(11, "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,Settlement Point Name,Settlement Point Price")]
    public void ERCOT_is_read_by_quarter_hours_in_Central_time(int month, string header)
    {
        Write(
            "spp.csv",
            header,
            from hour in Hours(month, "America/Chicago")
            from quarter in Enumerable.Range(1, 4)
            let price = hour.Number + ((quarter - 1) / 4m)
            select $"{hour.Local:MM/dd/yyyy},{hour.Local.Hour + 1},{quarter},{(hour.Repeats ? "Y" : "N")},HB_NORTH,{price}");
        AssertEveryHour("NEBQ", month, "America/Chicago", perHour: 4);
    }

    [Theory]
    [InlineData("PJMQ", "these are day-ahead prices, but PJMQ is PJM Western Hub Real-Time Peak")]
    [InlineData("NJOQ", "these are PJM's prices")]
    [InlineData("BGEQ", "there is no price for BGE, only for AECO, WESTERN HUB")]
    public void The_wrong_market_operator_or_location_is_refused(string contract, string expected)
    {
        WritePjm(11);
        Assert.Contains(expected, Refusal(contract));
    }

    [Fact]
    public void NYISO_real_time_prices_are_refused()
    {
        Write("zones.csv", Nyiso, ["\"11/01/2019 00:05:00\",\"N.Y.C.\",61761,20.00,1.00,0.00"]);
        Assert.Contains("line 2: a price within the hour is a real-time price", Refusal("NJOQ"));
    }

    public void Dispose() => _scratch.Dispose();

    private static List<Hour> Hours(int month, string zoneName = "America/New_York")
    {
        var zone = TimeZoneInfo.FindSystemTimeZoneById(zoneName);
        var first = TimeZoneInfo.ConvertTimeToUtc(new DateTime(2019, month, 1), zone);
        DateTime Local(int number) => TimeZoneInfo.ConvertTimeFromUtc(first.AddHours(number), zone);
        var count = month == 3 ? 743 : 721;
        return [.. Enumerable.Range(0, count).Select(n => new Hour(n, first.AddHours(n), Local(n), Local(n) == Local(n - 1)))];
    }

    private void WritePjm(int month) => Write(
        "da_hrl_lmps.csv",
        Pjm,
        from hour in Hours(month)
        let current = $"WESTERN HUB,,,HUB,,1,{hour.Number},0,0,True,2"
        from row in new[] { "AECO,,,ZONE,,1,999,0,0,True,1", "WESTERN HUB,,,HUB,,1,999,0,0,False,1", current }
        select $"{hour.Utc:M/d/yyyy h:mm:ss tt},{hour.Local:M/d/yyyy h:mm:ss tt},51288,{row}");

    private void Write(string name, string header, IEnumerable<string> rows) =>
        _scratch.Write(name, $"{header}\r\n{string.Join("\r\n", rows)}\r\n");

    private PriceSeries Read(string contract) =>
        new SeriesReader(NfxCatalog.Find(contract)!, chosen: null, new TableOptions(), intervalEnding: false).Read([_scratch.Folder]);

    private string Refusal(string contract) => Assert.Throws<InputException>(() => Read(contract)).Message;

    private void AssertEveryHour(string contract, int month, string zone = "America/New_York", int perHour = 1)
    {
        var (hours, prices) = (Hours(month, zone), Read(contract).Prices);
        Assert.All(
            prices,
            price => Assert.Equal(hours[0].Utc.AddHours((double)price.Price.ToDecimal()), price.Time.ToDateTimeOffset().UtcDateTime));
        Assert.Equal(hours.Count * perHour, prices.Count(price => price.Price.ToDecimal() is >= 0 and var number && number < hours.Count));
    }

    private sealed record Hour(int Number, DateTime Utc, DateTime Local, bool Repeats);
}
