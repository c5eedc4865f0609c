using System.Buffers;
using System.Buffers.Binary;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Operations.Cluster.Log;

/// <summary>A run of journal records as an entry's payload: each is its kind in one byte, its length in four, and its bytes.</summary>
/// <param name="Bytes">The payload.</param>
/// <param name="End">Where the records end in the journal.</param>
/// <param name="LastSeq">The last event among them; null for none.</param>
/// <param name="Loss">The report of lost packets in the record that the batch stopped before; null for none.</param>
internal readonly record struct RecordBatch(ReadOnlyMemory<byte> Bytes, LogPosition End, long? LastSeq, Input? Loss)
{
    /// <summary>A batch ends with the record that takes it past this. With the longest record, it stays within NATS's usual limit of 1 MB.</summary>
    public const int UsualBytes = 256 << 10;

    private const int PrefixSize = sizeof(byte) + sizeof(int);

    /// <summary>Reads the records that a journal has now, up to one batch.</summary>
    /// <param name="journal">The journal.</param>
    /// <param name="mostRecords">A limit on their number.</param>
    /// <param name="stopsAtLoss">Whether to stop before a record in which the feed handler gives up on packets.</param>
    public static RecordBatch Read(LogReader journal, long mostRecords = long.MaxValue, bool stopsAtLoss = false)
    {
        var (bytes, nextSeq, loss) = (new ArrayBufferWriter<byte>(), 0L, default(Input?));
        while (bytes.WrittenCount < UsualBytes && mostRecords-- > 0 && journal.TryRead(out var record))
        {
            if (stopsAtLoss && record.Kind == EngineRecords.Inputs && (loss = FindLoss(record.Payload)) is not null)
            {
                journal.Seek(record.Position);
                break;
            }

            var prefix = bytes.GetSpan(PrefixSize);
            prefix[0] = record.Kind;
            BinaryPrimitives.WriteInt32LittleEndian(prefix[1..], record.Payload.Length);
            bytes.Advance(PrefixSize);
            bytes.Write(record.Payload);
            nextSeq = EngineRecords.Content.MarkAfter(nextSeq, record.Kind, record.Payload);
        }

        return new RecordBatch(bytes.WrittenMemory, journal.Position, nextSeq > 0 ? nextSeq - 1 : null, loss);
    }

    /// <exception cref="InvalidDataException">The payload is malformed.</exception>
    public static IEnumerable<(byte Kind, ReadOnlyMemory<byte> Payload)> Split(ReadOnlyMemory<byte> payload)
    {
        while (!payload.IsEmpty)
        {
            var length = payload.Length >= PrefixSize ? BinaryPrimitives.ReadInt32LittleEndian(payload.Span[1..]) : -1;
            yield return (uint)length <= payload.Length - PrefixSize
                ? (payload.Span[0], payload.Slice(PrefixSize, length))
                : throw new InvalidDataException("a record is cut short");
            payload = payload[(PrefixSize + length)..];
        }
    }

    private static Input? FindLoss(ReadOnlySpan<byte> inputs)
    {
        while (JournalEntries<Input>.TryTake(ref inputs, out var input))
        {
            if (input is { Kind: InputKind.Health, Health: FeedHealth.Gap })
            {
                return input;
            }
        }

        return null;
    }
}
