using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>The records that a killed writer had in its buffer, and not yet in the segments.</summary>
internal sealed class AbandonedBuffer : IDisposable
{
    private readonly LogBuffer _buffer = new();
    private long? _from;

    public bool HasRecords => _from is { } from && from < _buffer.Head;

    /// <param name="reader">Stands at the end of the segments.</param>
    /// <param name="notify">Is told when the buffer has been lost.</param>
    /// <exception cref="Market.InputException">The segments have lost records that the buffer no longer holds.</exception>
    public static AbandonedBuffer Find(LogReader reader, Action<string> notify)
    {
        var found = new AbandonedBuffer();
        try
        {
            found.Locate(reader, notify);
            return found;
        }
        catch
        {
            found.Dispose();
            throw;
        }
    }

    public void CopyTo(RecordLog log)
    {
        for (var cursor = _from; cursor < (HasRecords ? _buffer.Head : 0);)
        {
            var record = _buffer.RecordAt(cursor.Value);
            log.Append(record.Kind, record.Payload);
            cursor += LogRecord.SizeOf(record.Payload.Length);
        }
    }

    public void Dispose() => _buffer.Dispose();

    private void Locate(LogReader reader, Action<string> notify)
    {
        var (folder, end) = (reader.Folder, reader.Position);
        if (reader.Header is not { } header || !Path.Exists(BufferFiles.LinkIn(folder.Path)))
        {
            return;
        }

        if (!_buffer.TryOpen(folder.BufferPath) && LogFolder.LastError == Libc.PermissionDenied)
        {
            throw new IOException($"cannot read {BufferFiles.LinkIn(folder.Path)}, which holds the last run's newest records. Start as the user of that run.");
        }

        if (_buffer.IsOpen && _buffer.LogId == header.LogId && !_buffer.WriterIsAlive)
        {
            _from = reader.FindCursor(_buffer);
            if (_from is null && _buffer.ReadCheckpoints().Written.Position is var written && end.IsBefore(written)
                && !BufferFiles.IsCopy(folder.Path, _buffer))
            {
                throw LogTail.CutShort(folder, end, written, mark: 0);
            }
        }

        if (_from is null && header.Sync != JournalSync.Always)
        {
            notify($"{folder.Path}: the last run did not stop cleanly, and its buffer is gone, as after a reboot or in a copy of the folder. "
                + "Events that it published in its last moments may be missing, and their numbers will be used again.");
        }
    }
}
