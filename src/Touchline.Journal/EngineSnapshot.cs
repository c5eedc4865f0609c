using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Journal;

/// <summary>A snapshot in the engine's journal: the rules in force, the feed's memory, and the engine's state. The first and the last carry versions.</summary>
internal sealed class EngineSnapshot
{
    private readonly string _folder;
    private readonly BinaryReader _state;

    /// <summary>Reads all but the engine's state.</summary>
    public EngineSnapshot(string folder, BinaryReader bytes, FeedMemory feed)
    {
        (_folder, _state) = (folder, bytes);
        Setup = Guard(() =>
        {
            var setup = EngineSetup.FromBytes(bytes.ReadBytes(bytes.ReadInt32()));
            feed.Load(bytes);
            return setup;
        });
    }

    public EngineSetup Setup { get; }

    public static void Write(BinaryWriter writer, FeedMemory feed, TickEngine engine)
    {
        writer.Write(engine.StoredSetup.Length);
        writer.Write(engine.StoredSetup);
        feed.Save(writer);
        engine.Save(writer);
    }

    /// <summary>Gives the stored rules and state to a new engine. It can be done once.</summary>
    public TickEngine Restore(TickEngine engine) => Guard(() =>
    {
        engine.Load(_state, Setup);
        return engine;
    });

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is InvalidDataException or EndOfStreamException or ArgumentException)
        {
            throw new InputException(_folder, "this release cannot read the journal's snapshot", $"{failure.Message} Use the release that wrote it.");
        }
    }
}
