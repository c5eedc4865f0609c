namespace Touchline.Journal.Log;

/// <summary>Decides what it means when no sound record stands at a position: the end of the log, a torn tail, or damage.</summary>
internal static class LogTail
{
    /// <summary>A tail that needs more checksumming than this to search is treated as damage.</summary>
    private const long SearchBudgetBytes = 256 << 20;

    private const int Stride = 64 << 10;

    /// <summary>The bytes from a position on that are torn or cut off; zero at a clean end, or where a writer has gone on meanwhile.</summary>
    /// <exception cref="Market.InputException">The log goes on beyond the position, or once did.</exception>
    public static long Measure(LogFolder folder, SegmentWindow window, int offset)
    {
        // The position is read again at the end, so that what a live writer adds meanwhile is not mistaken for damage.
        var header = window.ReadHeader();
        var synced = header?.Synced ?? 0;
        var length = window.FileLength;
        var (end, holdsRecord) = Search(window, offset, length);
        var goesOn = holdsRecord || folder.ReadHeader(window.Segment + 1) is not null;

        window.Forget();
        if (offset == 0 ? window.ReadHeader() is not null : window.TryRead(offset, out _))
        {
            return 0;
        }

        // After a power cut, pages beyond the last sync may have reached the disk in any order. Older segments were all synced.
        var powerWasCut = header?.Boot is { } boot && boot != SegmentHeader.ThisBoot && offset >= synced
            && folder.ReadHeader(window.Segment + 2) is null;
        var wasWhole = offset < synced && synced <= length;
        return wasWhole || (goesOn && !powerWasCut)
            ? throw folder.Damage(new(window.Segment, offset), offset >= length ? "the segment is cut short" : "a record fails its checksum")
            : Math.Max(end, synced) - offset;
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
