using System.Text;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Files.Samples;

/// <summary>Writes DBN, for what the recorded files do not hold.</summary>
internal sealed class DbnFile(int version)
{
    public const long NoPrice = long.MaxValue;

    private readonly List<byte> _mappings = [];
    private readonly List<byte> _records = [];
    private int _mappingCount;

    public bool IsContinuous { get; init; }

    private int SymbolLength => version == 1 ? 22 : 71;

    public DbnFile Map(string symbol, params (int From, int Until, int Id)[] intervals)
    {
        _mappingCount++;
        _mappings.AddRange([.. Text(symbol), .. BitConverter.GetBytes(intervals.Length)]);
        foreach (var (from, until, id) in intervals)
        {
            _mappings.AddRange([.. BitConverter.GetBytes(from), .. BitConverter.GetBytes(until), .. Text($"{id}")]);
        }

        return this;
    }

    public DbnFile Trade(string time, int id, long price, int size = 1) =>
        Add(0x00, 48, id, time, (16, BitConverter.GetBytes(price)), (24, BitConverter.GetBytes(size)), (28, "T"u8.ToArray()), (32, Nanos(time)));

    public DbnFile Book(string time, int id, long bid, long ask, byte depth = 0, bool hasTenLevels = false) => Add(
        hasTenLevels ? (byte)0x0A : (byte)0x01,
        hasTenLevels ? 368 : 80,
        id,
        time,
        (28, [(byte)'A', 0, 0, depth]),
        (32, Nanos(time)),
        (48, [.. BitConverter.GetBytes(bid), .. BitConverter.GetBytes(ask)]));

    /// <summary>A record of any type that has the layout of mbp-1, with a price of 1 and a book of 2 to 3.</summary>
    public DbnFile Top(byte type, string time, string received, char action, byte flags = 0) => Add(
        type,
        80,
        id: 7,
        time,
        (16, BitConverter.GetBytes(Price.Scale)),
        (28, [(byte)action, 0, flags]),
        (32, Nanos(received)),
        (48, [.. BitConverter.GetBytes(2 * Price.Scale), .. BitConverter.GetBytes(3 * Price.Scale)]));

    public DbnFile Order(string time, int id, char action, long price, int size) =>
        Add(0xA0, 56, id, time, (24, BitConverter.GetBytes(price)), (32, BitConverter.GetBytes(size)), (38, [(byte)action]), (40, Nanos(time)));

    public DbnFile Definition(string time, int id, string symbol, string expiry) =>
        Add(0x13, version == 1 ? 360 : version == 2 ? 400 : 520, id, time, (40, Nanos(expiry)), (version == 3 ? 238 : 200, Text(symbol)));

    /// <summary>The record by which a live session names an id.</summary>
    public DbnFile Mapping(string time, int id, string symbol) => Add(0x16, version == 1 ? 80 : 176, id, time, (version == 1 ? 38 : 89, Text(symbol)));

    public byte[] ToBytes()
    {
        var head = new byte[100];
        var symbology = version == 1 ? 50 : 42;
        (head[16], head[17], head[symbology]) = (0xFF, 0xFF, IsContinuous ? (byte)3 : (byte)1);
        head[symbology + 3] = version == 1 ? (byte)0 : (byte)SymbolLength;
        byte[] metadata = [.. head, .. new byte[16], .. BitConverter.GetBytes(_mappingCount), .. _mappings];
        return [.. "DBN"u8, (byte)version, .. BitConverter.GetBytes(metadata.Length), .. metadata, .. _records];
    }

    private static byte[] Nanos(string time) => BitConverter.GetBytes(Timestamp.Parse(time).UnixNanos);

    private byte[] Text(string text) => Encoding.ASCII.GetBytes(text.PadRight(SymbolLength, '\0'));

    private DbnFile Add(byte type, int length, int id, string time, params (int Offset, byte[] Bytes)[] fields)
    {
        byte[] record = [(byte)(length / 4), type, 1, 0, .. BitConverter.GetBytes(id), .. Nanos(time), .. new byte[length - 16]];
        foreach (var (offset, bytes) in fields)
        {
            bytes.CopyTo(record, offset);
        }

        _records.AddRange(record);
        return this;
    }
}
