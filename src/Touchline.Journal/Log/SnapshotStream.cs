namespace Touchline.Journal.Log;

/// <summary>Cuts what is written to it into the parts of a snapshot.</summary>
internal sealed class SnapshotStream(int partBytes, Action<ReadOnlySpan<byte>> store) : Stream
{
    private readonly byte[] _part = new byte[partBytes];
    private int _length;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (buffer.Length > _part.Length - _length)
        {
            var room = _part.Length - _length;
            buffer[..room].CopyTo(_part.AsSpan(_length));
            buffer = buffer[room..];
            _length = _part.Length;
            Flush();
        }

        buffer.CopyTo(_part.AsSpan(_length));
        _length += buffer.Length;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void WriteByte(byte value) => Write([value]);

    public override void Flush()
    {
        var part = _part.AsSpan(0, _length);
        _length = 0;
        if (!part.IsEmpty)
        {
            store(part);
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
