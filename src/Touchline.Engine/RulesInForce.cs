using Touchline.Engine.Catalog;
using Touchline.Engine.Contracts;
using Touchline.Engine.Indexing;
using Touchline.Engine.Routing;
using Touchline.Engine.Storage;
using Touchline.Market.Events;

namespace Touchline.Engine;

/// <summary>
/// A setup, and the underlyings built from it. Making one parses and allocates, so a change of rules is made ready on another thread;
/// <see cref="TakeOver"/> then only hands the state on.
/// </summary>
internal sealed class RulesInForce
{
    private readonly byte[] _storedRetired;
    private (Underlying Later, Underlying Earlier, int[] OneOffs)[] _handovers = [];

    public RulesInForce(EngineSetup setup, SharedParts shared, IEnumerable<RosterEntry> earlier)
    {
        (Setup, StoredSetup) = (setup, setup.ToBytes());
        Roster = new Roster(setup.Rules, setup.Options, shared, earlier);
        _storedRetired = Store(Roster.Retired);
    }

    public EngineSetup Setup { get; }

    public byte[] StoredSetup { get; }

    public Roster Roster { get; }

    /// <summary>The rules that these were made to follow, until they have taken over.</summary>
    public RulesInForce? Predecessor { get; private set; }

    /// <summary>The retired underlyings of a snapshot.</summary>
    public static RosterEntry[] ReadRetired(SnapshotReader reader)
    {
        var retired = new List<RosterEntry>();
        for (var (left, rules) = (reader.Version > 1 ? reader.ReadCount() : 0, (Rules?)null); left > 0; left--)
        {
            rules = reader.ReadCount() is > 0 and var length ? EngineSetup.FromBytes(reader.ReadBytes(length)).Rules : rules;
            retired.Add(new RosterEntry(rules!, reader.ReadInt32(), new DeliveryMonth(reader.ReadInt32())));
        }

        return [.. retired];
    }

    /// <summary>Makes the rules that are to follow these. It reads nothing that the engine changes, so any thread may call it.</summary>
    public RulesInForce Successor(EngineSetup setup, SharedParts shared)
    {
        var next = new RulesInForce(setup.With(setup.Options with { Indicative = Setup.Options.Indicative }), shared, Roster.Entries) { Predecessor = this };
        next._handovers =
        [
            .. next.Roster.Entries.Zip(next.Roster.Underlyings).Join(
                Roster.Entries.Zip(Roster.Underlyings),
                later => later.First.Key,
                earlier => earlier.First.Key,
                (later, earlier) => (later.Second, earlier.Second, Schedule.MatchOneOffs(later.Second.Rules, earlier.Second.Rules))),
        ];
        return next;
    }

    public void TakeOver<TSink>(ref TSink sink)
        where TSink : struct, IEventSink
    {
        foreach (var (later, earlier, oneOffs) in _handovers)
        {
            later.TakeOver(earlier, oneOffs, ref sink);
        }

        (_handovers, Predecessor) = ([], null);
    }

    public void SaveRetired(BinaryWriter writer) => writer.Write(_storedRetired);

    /// <summary>Each entry has the rules that it runs under, or none where they are those of the entry before.</summary>
    private static byte[] Store(RosterEntry[] retired)
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(retired.Length);
        foreach (var (at, entry) in retired.Index())
        {
            var rules = at > 0 && entry.Rules == retired[at - 1].Rules ? [] : new EngineSetup(entry.Rules, new EngineOptions()).ToBytes();
            writer.Write(rules.Length);
            writer.Write(rules);
            writer.Write(entry.Position);
            writer.Write(entry.Pinned.Number);
        }

        return bytes.ToArray();
    }
}
