using System.Text;
using System.Text.Json;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Pipeline.Tests.Output;

public sealed class FastFormattingTests
{
    private static readonly EngineEvent Index = new() { Seq = 1, Type = EventType.Index, Underlying = new("CL"), Samples = 25 };

    [Fact]
    public void A_symbol_of_any_length_is_printed_whole()
    {
        for (var length = 1; length <= Symbol.MaxLength; length++)
        {
            var name = "ABCDEFGHIJKLMNOPQRSTUVWX"[..length];
            using var json = JsonDocument.Parse(EventWriter.ToJson(Index with { Underlying = new(name) }));
            Assert.Equal(name, json.RootElement.GetProperty("underlying").GetString());
        }
    }

    [Fact]
    public void A_rehearsal_leaves_no_trace_in_any_format()
    {
        foreach (var format in Enum.GetValues<OutputFormat>())
        {
            Assert.Equal(Print(format, rehearsals: 0), Print(format, rehearsals: 2000));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Runs_of_index_values_are_printed_as_they_would_be_field_by_field(bool isCsv)
    {
        using var quick = new MemoryStream();
        var writer = new EventWriter(quick, isCsv ? OutputFormat.Csv : OutputFormat.Jsonl, EventTypes.Numbered);
        writer.Flush();
        var (expected, csv) = (new StringBuilder(Encoding.UTF8.GetString(quick.ToArray())), new CsvSyntax(EventTypes.Numbered));
        foreach (var run in Runs())
        {
            writer.Accept(run);
            for (var later = 0; later <= run.Repeats; later++)
            {
                var each = run with { Seq = run.Seq + later, Time = run.Time.AddNanos(later * Timestamp.NanosPerSecond) };
                expected.Append(isCsv ? Csv(each) : EventWriter.ToJson(each) + '\n');
            }
        }

        writer.Flush();
        Assert.Equal(expected.ToString(), Encoding.UTF8.GetString(quick.ToArray()));

        string Csv(EngineEvent each)
        {
            var line = new TextCursor(new byte[EventWriter.MaxLineLength]);
            EventFields.Write(ref line, csv, each);
            return Encoding.UTF8.GetString(line.Written);
        }
    }

    /// <summary>Each run changes one thing, so that the rest of its line can be kept.</summary>
    private static IEnumerable<EngineEvent> Runs()
    {
        var (random, run) = (new Random(1), Index with { Time = Timestamp.Parse("2019-12-31T23:00:00Z") });
        for (var count = 0; count < 5000; count++)
        {
            run = run with { Seq = run.Seq + run.Repeats + 1, Time = run.Time.AddNanos((run.Repeats + 1) * Timestamp.NanosPerSecond) };
            run = random.Next(12) switch
            {
                0 => run with { Underlying = new(new string('U', random.Next(1, Symbol.MaxLength + 1))) },
                1 => run with { Value = new(random.NextInt64(-Price.MaxValue.Nanos, Price.MaxValue.Nanos) >> random.Next(60)) },
                2 => run with { Samples = random.Next() >> random.Next(31) },
                3 => run with { Decimals = (byte)random.Next(10) },
                4 => run with { Basis = random.GetItems(Enum.GetValues<IndexBasis>(), 1)[0] },
                5 => run with { Flags = random.Next(4) == 0 ? (IndexWarnings)random.Next(8) : default },
                6 when count > 100 => run with { Seq = Math.Max(1, (long)Math.Pow(10, random.Next(19)) - random.Next(30)) },
                _ => run,
            };
            yield return run = run with { Repeats = random.Next(10) == 0 ? random.Next(200) : random.Next(3) };
        }
    }

    private static string Print(OutputFormat format, int rehearsals)
    {
        using var stream = new MemoryStream();
        var writer = new EventWriter(stream, format, EventTypes.Numbered);
        for (var seq = 1; seq <= 2; seq++)
        {
            for (var rehearsal = 0; rehearsal < rehearsals; rehearsal++)
            {
                writer.Rehearse(Index with { Seq = 999, Underlying = new("A LONGER NAME") });
            }

            writer.Accept(Index with { Seq = seq });
            writer.Flush();
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
