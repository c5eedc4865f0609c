using System.Buffers.Text;
using System.Text;

namespace Touchline.Gateway.Access;

/// <summary>
/// Finds the end of one FIX message by walking its fields, so that a wrong BodyLength shows at once and delays no later message. It
/// remembers its place while more bytes arrive.
/// </summary>
internal struct FrameScanner
{
    private const byte Soh = 1;
    private const int BeginString = 8, BodyLength = 9, CheckSum = 10, MsgType = 35, LongestTag = 10;

    private int _at, _fields, _bodyStart, _bodyLength, _dataTag, _dataLength, _sumChange;

    /// <summary>Why the message is garbled; null while it is not.</summary>
    public string? Fault { get; private set; }

    /// <summary>
    /// The length of the message that the bytes start with; zero if it is incomplete or garbled. QuickFIX/n cannot parse a data field
    /// that holds SOH, and the venue reads no data field, so those bytes become spaces and the checksum is corrected.
    /// </summary>
    public int Scan(Span<byte> bytes)
    {
        while (NextField(bytes[_at..], out var tag, out var value) is > 0 and var length)
        {
            var isFirstThree = tag is BeginString or BodyLength || (tag == MsgType && _fields < 3);
            if (_fields < 3 ? tag != ((ReadOnlySpan<int>)[BeginString, BodyLength, MsgType])[_fields] : isFirstThree)
            {
                return Garbled("its first three fields must be BeginString (8), BodyLength (9) and MsgType (35)");
            }

            if (tag == CheckSum)
            {
                return _at - _bodyStart != _bodyLength ? Garbled("BodyLength (9) is wrong")
                    : !TryCorrectSum(bytes[.._at], value) ? Garbled("CheckSum (10) is wrong")
                    : _at + length;
            }

            (_at, _fields) = (_at + length, _fields + 1);
            (_bodyStart, _bodyLength) = tag == BodyLength ? (_at, NumberOf(value) ?? -1) : (_bodyStart, _bodyLength);
            (_dataTag, _dataLength) = DataTagAfter(tag) is > 0 and var data && NumberOf(value) is > 0 and var size ? (data, size) : (0, 0);
        }

        return 0;
    }

    /// <summary>The data field whose length a tag gives, by the FIX 4.4 dictionary; zero for none.</summary>
    private static int DataTagAfter(int tag) => tag switch
    {
        93 => 89,
        90 or 95 or 212 or 348 or 350 or 352 or 354 or 356 or 358 or 360 or 362 or 364 or 445 or 618 or 621 => tag + 1,
        _ => 0,
    };

    private static int? NumberOf(ReadOnlySpan<byte> text) => Utf8Parser.TryParse(text, out int number, out var used) && used == text.Length ? number : null;

    /// <summary>The length of the first field, with its delimiter; zero if it is incomplete or garbled.</summary>
    private int NextField(Span<byte> bytes, out int tag, out Span<byte> value)
    {
        tag = 0;
        value = default;
        var equals = bytes.IndexOfAny((byte)'=', Soh);
        if (equals < 0 && bytes.Length <= LongestTag)
        {
            return 0;
        }

        if (equals < 0 || bytes[equals] == Soh || NumberOf(bytes[..equals]) is not { } number)
        {
            return Garbled("a tag is not a number");
        }

        var rest = bytes[(equals + 1)..];
        var isData = number == _dataTag && _dataLength > 0 && (long)_at + equals + 1 + _dataLength < (long)_bodyStart + _bodyLength;
        var length = isData && _dataLength >= rest.Length ? -1 : isData && rest[_dataLength] == Soh ? _dataLength : rest.IndexOf(Soh);
        if (length < 0)
        {
            return 0;
        }

        tag = number;
        value = rest[..length];
        _sumChange += value.Count(Soh) * (' ' - Soh);
        value.Replace(Soh, (byte)' ');
        return equals + length + 2;
    }

    private readonly bool TryCorrectSum(ReadOnlySpan<byte> message, Span<byte> stated)
    {
        var sum = 0;
        foreach (var each in message)
        {
            sum += each;
        }

        return stated.Length == 3 && NumberOf(stated) == (sum - _sumChange) % 256 && Encoding.ASCII.TryGetBytes($"{sum % 256:000}", stated, out _);
    }

    private int Garbled(string fault)
    {
        Fault = fault;
        return 0;
    }
}
