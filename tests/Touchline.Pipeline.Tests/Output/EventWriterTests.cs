using System.Text;
using System.Text.Json;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Mold;

namespace Touchline.Pipeline.Tests.Output;

public sealed class EventWriterTests
{
    private static readonly Timestamp Time = Timestamp.Parse("2014-05-04T22:00:01Z");

    private static readonly EngineEvent Index = new()
    {
        Seq = 16,
        Type = EventType.Index,
        Time = Time,
        Underlying = new("EUR/USD"),
        Value = Price.Parse("1.3872"),
        Decimals = 5,
        Samples = 11,
    };

    private static readonly Contract Bracket = new()
    {
        Kind = ContractKind.TouchBracket,
        Floor = Price.Parse("1.367"),
        Ceiling = Price.Parse("1.392"),
        Expires = Timestamp.Parse("2014-05-09T19:00:00Z"),
        Decimals = 4,
        Issue = 2,
    };

    private static readonly EngineEvent[] OneOfEach =
    [
        Index with { Flags = IndexWarnings.Gap | IndexWarnings.Stale, Basis = IndexBasis.Last },
        Index with { Type = EventType.Indicative, Seq = 0, Time = Time.AddNanos(1) },
        Index with { Type = EventType.Listed, Contract = Bracket with { Kind = ContractKind.Binary }, Reason = Reason.Late },
        Index with { Type = EventType.Touched, Contract = Bracket, Side = BarrierSide.Floor, Flags = IndexWarnings.Gap },
        Index with { Type = EventType.Alert, Contract = Bracket, Side = BarrierSide.Ceiling },
        Index with { Type = EventType.Settled, Contract = Bracket, Reason = Reason.Expiry, LongCents = 2_405, ShortCents = 0 },
        Index with { Type = EventType.Rolled, FromMonth = new(2020, 12, 1), ToMonth = new(2021, 1, 1) },
        new() { Seq = 17, Type = EventType.Feed, Time = Time, Channel = 382, Health = FeedHealth.LateJoin, FirstPacket = 1, Packets = 9 },
        Index with { Type = EventType.Held, Contract = Bracket, Side = BarrierSide.Ceiling, Reason = Reason.Touch, Flags = IndexWarnings.Jump },
        Index with { Type = EventType.Doubt, From = Time, To = Time.AddNanos(5_000_000_000), Flags = IndexWarnings.Gap },
        Index with { Type = EventType.Doubt, Contract = Bracket, From = Time, To = Time, Flags = IndexWarnings.Gap },
        Index with { Type = EventType.Voided, Contract = Bracket, Reason = Reason.Operator },
        Index with { Type = EventType.Control, Reason = Reason.Halt },
        Index with { Type = EventType.Control, Contract = Bracket, Reason = Reason.Clear },
    ];

    [Fact]
    public void An_index_value_keeps_its_trailing_zeros() => Assert.Equal(
        """{"seq":16,"type":"index","time":"2014-05-04T22:00:01Z","underlying":"EUR/USD","value":"1.38720","samples":11,"basis":"window"}""",
        Assert.Single(Print(OutputFormat.Jsonl, EventTypes.Numbered, Index)));

    [Fact]
    public void A_settlement_gives_its_contract_and_dollars() => Assert.EndsWith(
        """
        "contract":"EURUSD-TB-20140509T1900Z-1.3670-1.3920-n2","kind":"touch-bracket","floor":"1.3670","ceiling":"1.3920",
        "expires":"2014-05-09T19:00:00Z","reason":"expiry","value":"1.38720","long":"24.05","short":"0.00"}
        """.ReplaceLineEndings(""),
        Assert.Single(Print(OutputFormat.Jsonl, EventTypes.Of(EventType.Settled), OneOfEach)));

    [Fact]
    public void The_indicative_value_prints_only_when_named_and_has_no_seq()
    {
        Assert.DoesNotContain(Print(OutputFormat.Jsonl, EventTypes.Numbered, OneOfEach), line => line.Contains("indicative"));
        Assert.Equal(
            ["type,time,underlying,value,samples,flags", "indicative,2014-05-04T22:00:01.000000001Z,EUR/USD,1.38720,11,"],
            Print(OutputFormat.Csv, EventTypes.Of(EventType.Indicative), OneOfEach));
    }

    [Fact]
    public void Csv_holds_what_json_holds_for_every_choice_of_types()
    {
        for (var mask = 2; mask < 2 << (int)EventType.Control; mask += mask < 512 ? 2 : 34)
        {
            var csv = Print(OutputFormat.Csv, new EventTypes(mask), OneOfEach).Select(line => line.Split(',')).ToList();
            var fromJson = Print(OutputFormat.Jsonl, new EventTypes(mask), OneOfEach).Select(line => JsonDocument.Parse(line).RootElement
                .EnumerateObject()
                .Select(
                    field => (field.Name, field.Value.ValueKind == JsonValueKind.Array ? string.Join(' ', field.Value.EnumerateArray()) : $"{field.Value}")));

            Assert.All(csv, row => Assert.Equal(csv[0].Length, row.Length));
            Assert.Equal(fromJson, csv.Skip(1).Select(row => csv[0].Zip(row).Where(cell => cell.Second != "")));
        }
    }

    [Fact]
    public void Every_type_comes_back_from_its_binary_form()
    {
        var message = new byte[BinaryEvent.Size];
        Assert.All(OneOfEach, sent =>
        {
            BinaryEvent.Write(message, sent);
            Assert.True(BinaryEvent.TryRead(message, out var read));
            Assert.Equal(EventWriter.ToJson(sent), EventWriter.ToJson(read));
        });
    }

    [Fact]
    public void The_table_explains_each_event_in_words()
    {
        var table = Print(OutputFormat.Table, EventTypes.Numbered, OneOfEach);

        Assert.Equal("2014-05-04T22:00:01Z      EUR/USD     index       1.38720    last 11 samples [gap, stale]", table[1]);
        Assert.EndsWith("expiry, long $24.05, short $0.00", table[5]);
        Assert.EndsWith("channel 382: late-join, packets 1 to 9", table[7]);
        Assert.EndsWith("held        1.38720    EURUSD-TB-20140509T1900Z-1.3670-1.3920-n2  touch [jump]", table[8]);
        Assert.EndsWith("doubt                  2014-05-04T22:00:01Z to 2014-05-04T22:00:06Z [gap]", table[9]);
    }

    [Theory]
    [InlineData("jsonl")]
    [InlineData("csv")]
    [InlineData("table")]
    public void The_longest_event_fits_its_line_and_costs_no_allocation(string format)
    {
        var lowest = new Price(-long.MaxValue);
        var longest = OneOfEach[5] with
        {
            Seq = long.MaxValue,
            Underlying = new(new string('X', Symbol.MaxLength)),
            Value = lowest,
            Contract = Bracket with { Floor = lowest, Ceiling = lowest, Issue = int.MaxValue },
            LongCents = long.MaxValue,
            ShortCents = long.MaxValue,
            Flags = IndexWarnings.Gap | IndexWarnings.Stale,
        };
        var writer = new EventWriter(Stream.Null, Words<OutputFormat>.Find(format)!.Value, EventTypes.Numbered);
        writer.Accept(longest);
        writer.Flush();

        var before = Heap.AllocatedByThisThread();
        for (var i = 0; i < 1_000; i++)
        {
            writer.Accept(longest);
        }

        Assert.Equal(before, Heap.AllocatedByThisThread());
        Assert.InRange(EventWriter.ToJson(longest).Length, 400, EventWriter.MaxLineLength);
    }

    private static string[] Print(OutputFormat format, EventTypes types, params EngineEvent[] events)
    {
        using var stream = new MemoryStream();
        var writer = new EventWriter(stream, format, types);
        foreach (var each in events)
        {
            writer.Accept(each);
        }

        writer.Flush();
        return Encoding.UTF8.GetString(stream.ToArray()).Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
