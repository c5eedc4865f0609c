using System.Text;
using System.Text.Json;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Pipeline.Output;

namespace Touchline.Pipeline.Tests.Output;

public sealed class FastFormattingTests
{
    private static readonly EngineEvent Index = new() { Seq = 1, Type = EventType.Index, Underlying = new("CL"), Samples = 25 };

    [Fact]
    public void A_symbol_of_any_length_is_printed_whole()
    {
        var line = new byte[EventWriter.MaxLineLength];
        for (var length = 1; length <= Symbol.MaxLength; length++)
        {
            var name = "ABCDEFGHIJKLMNOPQRSTUVWX"[..length];
            using var json = JsonDocument.Parse(line.AsMemory(0, EventWriter.WriteJson(line, Index with { Underlying = new(name) })));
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
