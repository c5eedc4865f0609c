using System.Text.Json;
using System.Text.Json.Serialization;
using Touchline.Gateway.Sequence;
using Touchline.Market;

namespace Touchline.Gateway.Records;

/// <summary>How entries and snapshots are stored. Enums go by name, so that they may be renumbered.</summary>
[JsonSourceGenerationOptions(
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    UseStringEnumConverter = true,
    Converters = [typeof(PriceConverter), typeof(TimestampConverter)])]
[JsonSerializable(typeof(List<Entry>))]
[JsonSerializable(typeof(VenueSnapshot))]
internal sealed partial class VenueJson : JsonSerializerContext
{
    private sealed class PriceConverter : JsonConverter<Price>
    {
        public override Price Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => new(reader.GetInt64());

        public override void Write(Utf8JsonWriter writer, Price value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.Nanos);
    }

    private sealed class TimestampConverter : JsonConverter<Timestamp>
    {
        public override Timestamp Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            new(reader.GetInt64());

        public override void Write(Utf8JsonWriter writer, Timestamp value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.UnixNanos);
    }
}
