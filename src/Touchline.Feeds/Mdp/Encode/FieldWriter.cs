using System.Buffers.Binary;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>Writes little-endian fields one after another, into bytes that start as zeros.</summary>
internal ref struct FieldWriter(Span<byte> bytes)
{
    private Span<byte> _rest = bytes;

    public void UInt8(byte value) => Take(1)[0] = value;

    public void UInt16(ushort value) => BinaryPrimitives.WriteUInt16LittleEndian(Take(2), value);

    public void Int32(int value) => BinaryPrimitives.WriteInt32LittleEndian(Take(4), value);

    public void UInt32(uint value) => BinaryPrimitives.WriteUInt32LittleEndian(Take(4), value);

    public void Int64(long value) => BinaryPrimitives.WriteInt64LittleEndian(Take(8), value);

    public void Time(Timestamp time) => Int64(time.UnixNanos);

    /// <summary>Text in a field of fixed length, padded with zeros or cut short.</summary>
    public void Text(scoped ReadOnlySpan<byte> text, int length) => text[..Math.Min(text.Length, length)].CopyTo(Take(length));

    /// <summary>A size of the family's width. Where the field is optional, zero is sent as null.</summary>
    public void Size(TemplateFamily family, long size, bool optional)
    {
        var isNull = optional && size == 0;
        if (family.HasLongSizes)
        {
            Int64(isNull ? -1 : size);
        }
        else
        {
            Int32(isNull ? int.MaxValue : checked((int)size));
        }
    }

    /// <summary>The null of optional unsigned fields, which is every bit set.</summary>
    public void NullUnsigned(int length) => Take(length).Fill(byte.MaxValue);

    public void NullInt32() => Int32(int.MaxValue);

    public void NullPrices(int count)
    {
        for (var i = 0; i < count; i++)
        {
            Int64(long.MaxValue);
        }
    }

    public void Group(int entryLength, int count, int headerLength = Wire.Group.HeaderLength)
    {
        UInt16((ushort)entryLength);
        Take(headerLength - 2)[^1] = checked((byte)count);
    }

    public void Skip(int length) => Take(length);

    private Span<byte> Take(int length)
    {
        var field = _rest[..length];
        _rest = _rest[length..];
        return field;
    }
}
