using Touchline.Market;

namespace Touchline.Journal.Log;

/// <summary>Decides what it means when no sound record stands at a position: the end of the log, a torn tail, or damage.</summary>
internal static class LogTail
{
    /// <summary>A tail that needs more checksumming than this to search is treated as damage.</summary>
    private const long SearchBudgetBytes = 256 << 20;

    private const int Stride = 64 << 10;

    /// <summary>The bytes from a position on that are torn; zero at a clean end, or where a writer may be writing them.</summary>
    /// <param name="folder">The log.</param>
    /// <param name="window">The segment.</param>
    /// <param name="offset">Where no sound record was found.</param>
    /// <param name="isWriters">Whether the caller holds the writer's lock itself.</param>
    /// <exception cref="InputException">The log goes on beyond the position, or once did.</exception>
    public static long Measure(LogFolder folder, SegmentWindow window, int offset, bool isWriters)
    {
        // The position is read again at the end, so that what a live writer adds meanwhile is not mistaken for damage.
        var (at, isBusy) = (new LogPosition(window.Segment, offset), !isWriters && folder.HasWriter);
        var (marker, header, length) = (SyncMarker.Read(folder), window.ReadHeader(), window.FileLength);
        var (end, holdsRecord) = Search(window, offset, length);
        var goesOn = holdsRecord || folder.ReadHeader(window.Segment + 1) is not null;

        window.Forget();
        if (offset == 0 ? window.ReadHeader() is not null : window.TryRead(offset, out _))
        {
            return 0;
        }

        marker = header is null || header.Value.LogId == marker?.LogId ? marker : null;
        var synced = new LogPosition(window.Segment, header?.Synced ?? 0);
        synced = marker is { } known && synced.IsBefore(known.Position) ? known.Position : synced;
        if (at.IsBefore(synced) || (length < SegmentHeader.Size && window.Segment > 1))
        {
            var isCut = synced.Segment == at.Segment ? length < Math.Max(synced.Offset, SegmentHeader.Size) : length < header?.Synced;
            throw isCut || end == offset ? CutShort(folder, at, synced, marker?.Mark ?? 0) : folder.Damage(at, "a record fails its checksum");
        }

        // The blocks of one write reach the disk in any order: a reader may see that while it happens, and a power cut may leave it so.
        var powerWasCut = header?.Boot is { } boot && boot != SegmentHeader.ThisBoot && folder.ReadHeader(window.Segment + 2) is null;
        return isBusy || (!isWriters && folder.HasWriter) ? 0
            : goesOn && !powerWasCut ? throw folder.Damage(at, offset >= length ? "the segment is cut short" : "a record fails its checksum")
            : end - offset;
    }

    /// <summary>The error for a log that ends at one position, and is known to have reached another.</summary>
    /// <param name="folder">The log.</param>
    /// <param name="end">Where it ends.</param>
    /// <param name="reached">How far it had been written.</param>
    /// <param name="mark">The owner's mark there; zero where it is not known.</param>
    public static InputException CutShort(LogFolder folder, LogPosition end, LogPosition reached, long mark)
    {
        var first = folder.Content.ReadMark is null ? 0 : MarkAt(folder, end);
        var extent = !end.IsBefore(reached) ? ""
            : $", and had been written up to byte {reached.Offset}{(reached.Segment == end.Segment ? "" : $" of {folder.PathOf(reached.Segment)}")}";
        var events = first == 0 ? "" : mark > first ? $"; events {first} to {mark - 1} at least are missing" : $"; any events from {first} on are missing";
        return folder.Damage(end, $"the segment is {(end.Offset == 0 ? "empty" : "cut short")}{extent}{events}");
    }

    /// <summary>The owner's mark after the last sound record before a position.</summary>
    private static long MarkAt(LogFolder folder, LogPosition end)
    {
        using var window = new SegmentWindow(folder);
        if (!window.Open(end.Offset == 0 ? end.Segment - 1 : end.Segment) || window.ReadHeader() is not { Mark: var mark })
        {
            return end.Segment == 1 ? 1 : 0;
        }

        for (var offset = SegmentHeader.Size; window.TryRead(offset, out var record); offset += LogRecord.SizeOf(record.Payload.Length))
        {
            mark = folder.Content.MarkAfter(mark, record.Kind, record.Payload);
        }

        return mark;
    }

    /// <summary>Where the bytes that are not zero end, and whether a sound record is among them.</summary>
    private static (long End, bool HoldsRecord) Search(SegmentWindow window, int offset, long length)
    {
        var (end, holdsRecord, budget) = ((long)offset, false, SearchBudgetBytes);
        window.Forget();
        for (var at = offset; at < Math.Min(length, JournalSettings.MaxSegmentBytes + Stride); at += Stride)
        {
            var last = window.Read(at, Stride).LastIndexOfAnyExcept((byte)0);
            end = last < 0 ? end : at + last + 1;
            for (var word = at; word <= at + last && !holdsRecord; word += LogRecord.PrefixSize)
            {
                var prefix = window.PrefixAt(word);
                budget -= LogRecord.IsPlausible(prefix) ? LogRecord.LengthIn(prefix) : 0;
                holdsRecord = budget < 0 || window.TryRead(word, out _);
            }
        }

        return (end, holdsRecord);
    }
}
