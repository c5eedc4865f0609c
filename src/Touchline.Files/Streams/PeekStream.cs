using System.Buffers;
using System.IO.Pipelines;
using Touchline.Market;

namespace Touchline.Files.Streams;

/// <summary>Shows its first bytes before they are read, so that even a pipe is recognised by its content.</summary>
internal sealed class PeekStream : ForwardStream
{
    private static readonly StreamPipeReaderOptions Options = new(bufferSize: 1 << 16);

    private readonly Origin _origin;
    private readonly PipeReader _pipe;

    /// <param name="stream">The bytes, which this comes to own.</param>
    /// <param name="name">What to call them in a message.</param>
    /// <param name="packing">The compression that the stream undoes, if any, whose faults are the file's.</param>
    public PeekStream(Stream stream, string name, string? packing = null)
    {
        _origin = new Origin(stream, name, packing);
        _pipe = PipeReader.Create(_origin, Options);
        IsUnpacked = packing is not null;
    }

    /// <summary>Whether the bytes come out of a decompressor.</summary>
    public bool IsUnpacked { get; }

    /// <summary>The bytes taken from the stream beneath so far.</summary>
    public long BytesTaken => _origin.Count;

    /// <summary>The next bytes, which stay unread. There are fewer only at the end.</summary>
    public byte[] Peek(int count)
    {
        var bytes = Result(_pipe.ReadAtLeastAsync(count));
        var head = bytes.Slice(0, Math.Min(count, bytes.Length)).ToArray();
        _pipe.AdvanceTo(bytes.Start);
        return head;
    }

    public override int Read(Span<byte> buffer)
    {
        var bytes = Result(_pipe.ReadAsync());
        var taken = bytes.Slice(0, Math.Min(buffer.Length, bytes.Length));
        var count = (int)taken.Length;
        taken.CopyTo(buffer);
        _pipe.AdvanceTo(taken.End);
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _pipe.Complete();
        _origin.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>The underlying stream is synchronous, so the task is always complete.</summary>
    private static ReadOnlySequence<byte> Result(ValueTask<ReadResult> read) => read.GetAwaiter().GetResult().Buffer;

    private sealed class Origin(Stream stream, string name, string? packing) : ForwardStream
    {
        public long Count { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            try
            {
                var count = stream.Read(buffer);
                Count += count;
                return count;
            }
            catch (Exception fault) when (packing is not null && fault is not (InputException or OutOfMemoryException))
            {
                // Each decompressor has its own exceptions for damage, and not all are documented.
                throw new InputException(
                    $"{name}, unpacked byte {Count}", $"the {packing} data is damaged or cut short", "Copy or download the file again.");
            }
            catch (IOException fault)
            {
                throw new InputException($"{name}, byte {Count}", $"the file cannot be read ({fault.Message.TrimEnd('.')})");
            }
        }

        protected override void Dispose(bool disposing)
        {
            stream.Dispose();
            base.Dispose(disposing);
        }
    }
}
