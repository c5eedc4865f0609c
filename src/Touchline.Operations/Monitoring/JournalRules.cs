using Touchline.Engine;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Operations.Monitoring;

internal static class JournalRules
{
    /// <summary>The rules at a journal's end: those of a recent snapshot, as changed by the inputs after it. Null until it has a snapshot.</summary>
    public static EngineSetup? InForce(string folder)
    {
        using var log = new LogReader(folder, EngineRecords.Content);
        var newest = log.Folder.List().Newest;
        log.Seek(new((log.Folder.ReadHeader(newest) ?? log.Folder.ReadHeader(Math.Max(0, newest - 1)))?.Base ?? 0));
        if (log.ReadSnapshot() is not { } bytes)
        {
            return null;
        }

        var snapshot = new EngineSnapshot(folder, bytes, new FeedMemory());
        var (engine, sink) = (snapshot.Restore(snapshot.Setup.Build()), default(NoSink));
        for (var inputs = new EntryReader<Input>(log, EngineRecords.Inputs); inputs.TryRead(out var input);)
        {
            engine.Apply(input, ref sink);
        }

        engine.FreeWindows();
        return engine.Setup;
    }

    private readonly struct NoSink : IEventSink
    {
        public static bool TakesRuns => true;

        public void Accept(in EngineEvent engineEvent)
        {
        }
    }
}
