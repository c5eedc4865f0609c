using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Touchline.Output.Records;

/// <summary>Writes JSON on one line, off the hot path. It escapes only what JSON requires, so the text is not safe inside HTML.</summary>
internal static class Json
{
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Line(JsonNode node)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes, Options))
        {
            node.WriteTo(writer);
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    /// <summary>Writes an object of the fields that have a value, after its own <c>seq</c> and <c>type</c>.</summary>
    public static void WriteLine(TextWriter writer, long seq, string type, ReadOnlySpan<RecordField> fields)
    {
        writer.Write($"{{\"seq\":{seq},\"type\":\"{type}\"");
        foreach (var field in fields)
        {
            if (field.Value is { } value)
            {
                writer.Write(field.Kind == RecordField.FieldKind.Literal
                    ? $",\"{field.Name}\":{value}"
                    : $",\"{field.Name}\":\"{Options.Encoder!.Encode(value)}\"");
            }
        }

        writer.WriteLine('}');
    }
}
