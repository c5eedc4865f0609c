using System.Buffers;
using System.IO.Pipelines;
using Touchline.Market;

namespace Touchline.Feeds.Captures;

/// <summary>Hands out a stream in whole records, in place unless one straddles two of the pipe's buffers.</summary>
internal sealed class CaptureBytes(Stream stream, string name) : IDisposable
{
    /// <summary>Four times the largest frame that tcpdump keeps.</summary>
    public const int MaxRecordLength = 1 << 20;

    private readonly PipeReader _pipe = PipeReader.Create(stream, new StreamPipeReaderOptions(bufferSize: 1 << 17));
    private ReadOnlySequence<byte> _buffer;
    private ReadOnlyMemory<byte> _run;
    private long _bufferStart;
    private bool _isReading;
    private byte[] _joined = [];

    public string Name => name;

    /// <summary>How many bytes have been taken.</summary>
    public long Position { get; private set; }

    /// <summary>Whether the stream has ended with some, but not all, of the bytes last asked for.</summary>
    public bool HasRemnant { get; private set; }

    /// <summary>The next bytes, which last until more are taken. It fails where the stream ends first.</summary>
    public bool TryTake(int length, out ReadOnlyMemory<byte> bytes)
    {
        if (length > _run.Length)
        {
            return TryRefill(length, out bytes);
        }

        bytes = _run[..length];
        _run = _run[length..];
        Position += length;
        return true;
    }

    public bool TrySkip(long length)
    {
        const int Step = 1 << 16;
        for (; length > 0; length -= Step)
        {
            if (!TryTake((int)Math.Min(length, Step), out _))
            {
                return false;
            }
        }

        return true;
    }

    public InputException Damage(long position, string cause) =>
        new($"{name}, byte {position}", cause, "The capture is damaged from here on; pcapfix may repair it.");

    public void Dispose() => _pipe.Complete();

    private bool TryRefill(int length, out ReadOnlyMemory<byte> bytes)
    {
        if (_isReading)
        {
            _pipe.AdvanceTo(_buffer.GetPosition(Position - _bufferStart));
        }

        _isReading = false;
        _buffer = _pipe.ReadAtLeastAsync(length).AsTask().GetAwaiter().GetResult().Buffer;
        (_bufferStart, _isReading) = (Position, true);
        if (_buffer.Length < length)
        {
            (bytes, _run, HasRemnant) = (default, default, !_buffer.IsEmpty);
            return false;
        }

        var wanted = _buffer.Slice(0, length);
        bytes = wanted.IsSingleSegment ? wanted.First : Join(wanted);
        _run = _buffer.Slice(length).First;
        Position += length;
        return true;
    }

    private ReadOnlyMemory<byte> Join(in ReadOnlySequence<byte> parts)
    {
        if (_joined.Length < parts.Length)
        {
            _joined = new byte[2 * parts.Length];
        }

        parts.CopyTo(_joined);
        return _joined.AsMemory(0, (int)parts.Length);
    }
}
