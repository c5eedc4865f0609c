using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using Touchline.Market;

namespace Touchline.Engine.Tests;

/// <summary>A recorded week of EUR/USD quotes, against the results of a separate implementation.</summary>
public sealed class SharedWeekTests
{
    private static readonly Lazy<List<EngineEvent>> Events = new(() =>
    {
        var events = new List<EngineEvent>();
        var processor = new TickProcessor(events.Add);
        foreach (var row in Rows("ticks/eurusd-2014-05-04-week.csv.gz").Select(line => line.Split(',')))
        {
            processor.Quote("EUR/USD", Timestamp.Parse(row[0]), Price.Parse(row[1]), Price.Parse(row[2]));
        }

        Assert.Empty(processor.Warnings());
        return events;
    });

    [FactNeeding(Needs.Data)]
    public void Every_index_value_is_as_expected()
    {
        var values = Events.Value.Where(each => each.Type == EventType.Index)
            .Select(each => $"{each.Time},{each.Value.ToString(each.Decimals)},{each.Samples}").ToArray();

        Assert.Equal(428_399, values.Length);
        Assert.DoesNotContain(Rows("expected/eurusd-week-index.csv.gz").Zip(values), pair => pair.First != pair.Second);
    }

    [FactNeeding(Needs.Data)]
    public void Every_contract_event_is_as_expected()
    {
        var expected = File.ReadLines(Checkout.Data("expected/eurusd-week-contracts.jsonl"))
            .Select(
                line =>
                    string.Join(
                        ' ', JsonSerializer.Deserialize<JsonElement>(line).EnumerateObject().Select(field => field.Value.GetString())));
        var actual = Events.Value.Where(each => each.HasContract && each.Type != EventType.Alert).Select(Spell).ToArray();

        Assert.Equal(948, actual.Length);
        Assert.Equal(expected.Order(StringComparer.Ordinal), actual.Order(StringComparer.Ordinal));
    }

    [FactNeeding(Needs.Data)]
    public void Ids_are_unique_and_seq_has_no_holes()
    {
        Assert.Distinct(Events.Value.Where(each => each.Type == EventType.Listed).Select(each => each.ContractId));
        Assert.DoesNotContain(Events.Value.Index(), each => each.Item.Seq != each.Index + 1);
    }

    private static IEnumerable<string> Rows(string path)
    {
        using var reader = new StreamReader(new GZipStream(File.OpenRead(Checkout.Data(path)), CompressionMode.Decompress));
        reader.ReadLine();
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private static string Spell(EngineEvent each)
    {
        var (terms, value) = (each.Contract, each.Value.ToString(each.Decimals));
        var levels = terms.Kind == ContractKind.Binary
            ? terms.Strike.ToString(terms.Decimals)
            : $"{terms.Floor.ToString(terms.Decimals)} {terms.Ceiling.ToString(terms.Decimals)}";
        var details = each.Type switch
        {
            EventType.Listed => Words<Reason>.Of(each.Reason),
            EventType.Touched => $"{Words<BarrierSide>.Of(each.Side)} {value}",
            _ =>
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{Words<Reason>.Of(each.Reason)} {value} {each.LongCents / 100m:F2} {each.ShortCents / 100m:F2}"),
        };
        return $"{Words<EventType>.Of(each.Type)} {each.Time} {each.Underlying} "
            + $"{Words<ContractKind>.Of(terms.Kind)} {levels} {terms.Expires} {details}";
    }
}
