using Touchline.Journal;
using Touchline.Journal.Log;

namespace Touchline.Operations.Cluster.Log;

internal static class JournalIds
{
    /// <summary>The id of the journal in a folder; null where there is none.</summary>
    public static ulong? Of(string folder)
    {
        var segments = new LogFolder(folder, EngineRecords.Content);
        return (segments.ReadHeader(segments.List().Newest) ?? segments.ReadHeader(segments.List().Oldest))?.LogId;
    }
}
