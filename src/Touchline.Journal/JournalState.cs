using Touchline.Journal.Log;

namespace Touchline.Journal;

/// <summary>Where an open journal lies, its <see cref="RecordLog.Id"/>, and the <c>seq</c> of its newest event.</summary>
internal sealed record JournalState(string Folder, ulong Id, long LastSeq);
