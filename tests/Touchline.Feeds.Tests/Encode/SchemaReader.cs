using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Xml.Linq;

namespace Touchline.Feeds.Tests.Encode;

/// <summary>Reads a packet of one message by CME's schema file alone, and fails where the two disagree. It shares no code with the product.</summary>
internal sealed class SchemaReader
{
    private readonly Dictionary<string, XElement> _types;
    private readonly byte[] _packet;
    private int _at = 22;

    private SchemaReader(byte[] packet)
    {
        _packet = packet;
        Assert.Equal((packet.Length - 12, 1), (UInt16(12), UInt16(18)));
        var schema = XElement.Load(Checkout.Data($"cme/schemas/mdp3-v{UInt16(20)}.xml"));
        _types = schema.Element("types")!.Elements().ToDictionary(type => Of(type, "name")!);
        var message = schema.Elements().Single(each => Number(each, "id") == UInt16(16));
        Fields["Message"] = Of(message, "name")!;
        ReadBlock(message, UInt16(14), "");
        foreach (var group in message.Elements("group"))
        {
            var (entryLength, headerLength) = (UInt16(_at), Of(group, "dimensionType") == "groupSize8Byte" ? 8 : 3);
            _at += headerLength;
            foreach (var entry in Enumerable.Range(0, packet[_at - 1]))
            {
                ReadBlock(group, entryLength, $"{Of(group, "name")}[{entry}].");
            }

            Assert.Equal(Number(group, "blockLength"), entryLength);
        }

        Assert.Equal(packet.Length, _at);
    }

    private Dictionary<string, string> Fields { get; } = [];

    /// <summary>Each field's value by its name, such as <c>NoMDEntries[0].MDEntryPx</c>. An optional field that is absent reads <c>null</c>.</summary>
    public static Dictionary<string, string> Read(byte[] packet) => new SchemaReader(packet).Fields;

    private static string? Of(XElement element, string attribute) => element.Attribute(attribute)?.Value;

    private static int? Number(XElement element, string attribute) => (int?)element.Attribute(attribute);

    private int UInt16(int at) => BinaryPrimitives.ReadUInt16LittleEndian(_packet.AsSpan(at));

    private void ReadBlock(XElement block, int length, string prefix)
    {
        Assert.Equal(Number(block, "blockLength"), length);
        foreach (var field in block.Elements("field").Where(field => Number(field, "offset") is not null))
        {
            Fields[prefix + Of(field, "name")] = Value(_types[Of(field, "type")!], _at + Number(field, "offset")!.Value);
        }

        _at += length;
    }

    private string Value(XElement type, int at)
    {
        var first = type.Elements().FirstOrDefault();
        var raw = first is null ? Primitive(type, at)
            : type.Name == "composite" ? Primitive(first, at)
            : Primitive(_types[Of(type, "encodingType")!], at);
        if (raw != "null" && type.Name == "enum")
        {
            return Of(type.Elements().Single(choice => choice.Value == raw), "name")!;
        }

        return raw != "null" && type.Elements().FirstOrDefault(part => Of(part, "name") == "exponent") is { } exponent
            ? decimal.Parse($"{raw}e{exponent.Value}", NumberStyles.Float, CultureInfo.InvariantCulture).ToString("0.#########", CultureInfo.InvariantCulture)
            : raw;
    }

    private string Primitive(XElement type, int at)
    {
        var bytes = _packet.AsSpan(at);
        var text = Of(type, "primitiveType") switch
        {
            "char" => Encoding.ASCII.GetString(bytes[..(Number(type, "length") ?? 1)]).TrimEnd('\0'),
            "int8" => $"{(sbyte)bytes[0]}",
            "uint8" => $"{bytes[0]}",
            "int16" => $"{BitConverter.ToInt16(bytes)}",
            "uint16" => $"{BitConverter.ToUInt16(bytes)}",
            "int32" => $"{BitConverter.ToInt32(bytes)}",
            "uint32" => $"{BitConverter.ToUInt32(bytes)}",
            "int64" => $"{BitConverter.ToInt64(bytes)}",
            _ => $"{BitConverter.ToUInt64(bytes)}",
        };
        return text == Of(type, "nullValue") ? "null" : text;
    }
}
