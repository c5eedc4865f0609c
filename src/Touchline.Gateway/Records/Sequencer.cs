using Touchline.Gateway.Sequence;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Gateway.Records;

/// <summary>
/// Applies commands to the venue's state in one order, journals them with their activity and the FIX sessions, and recovers all three.
/// </summary>
internal sealed class Sequencer : IDisposable
{
    private readonly RecordLog _log;
    private readonly Dictionary<string, SessionRecord> _sessions = [];
    private List<Entry> _entries = [];
    private bool _hasVersion1Snapshot;

    public Sequencer(JournalSettings settings, Action<string> notify)
    {
        _log = RecordLog.Open(settings, StepLog.Content, notify);
        try
        {
            using var reader = _log.Recover(Load);
            foreach (var step in reader.Steps())
            {
                Replay(step, settings.Folder);
            }

            State.Blotter.ReservesFormerNames = true;
            if (_hasVersion1Snapshot)
            {
                Version1Upgrade.Complete(State, StepLog.ReadAll(settings.Folder, notify));
                _log.WriteSnapshot(Save);
            }
        }
        catch
        {
            _log.Dispose();
            throw;
        }
    }

    /// <summary>A command has been applied. Nothing of it may leave the process before <see cref="Commit"/>.</summary>
    public event Action<Command, List<Activity>>? Applied;

    public VenueState State { get; private set; } = new();

    /// <summary>The time that commands are given. It is that of the journal's last step until it is moved.</summary>
    public Timestamp Now { get; private set; }

    /// <summary>How far each tick processor's journal has been taken.</summary>
    public Dictionary<ulong, Cursor> Cursors { get; } = [];

    /// <summary>The number of the next market data packet, so that the channel carries on across a restart.</summary>
    public uint NextPacket { get; set; } = 1;

    public SessionRecord SessionOf(string member) => _sessions.GetValueOrDefault(member) ?? (_sessions[member] = new SessionRecord(member));

    public void MoveClock(Timestamp time) => Now = Timestamp.Max(Now, time);

    public void Apply(Command command)
    {
        command.Time = Now;
        var activity = State.Apply(command);

        // A clock command that caused nothing is not stored, since the next command moves the clock too.
        if (command is not Clock || activity.Count > 0)
        {
            _entries.Add(command);
            _entries.AddRange(activity);
            Applied?.Invoke(command, activity);
        }
    }

    /// <summary>Journals all since the last call as one step, and returns its entries.</summary>
    /// <param name="evenIfIdle">Whether to record the time even if nothing else has changed.</param>
    public List<Entry> Commit(bool evenIfIdle = false)
    {
        var step = StepOf(_entries, [.. _sessions.Values.Select(session => session.TakeChange()).OfType<SessionChange>()]);
        if (evenIfIdle || step.Entries.Count + step.Sessions.Count > 0)
        {
            _log.Append(step);
            _log.Commit();
            _entries = [];
            return step.Entries;
        }

        return [];
    }

    /// <summary>The journal's slow work. Call it between steps.</summary>
    public void Maintain()
    {
        _log.Maintain();
        if (_log.IsSnapshotDue)
        {
            _log.WriteSnapshot(Save);
        }
    }

    public void Dispose() => _log.Dispose();

    private Step StepOf(List<Entry> entries, List<SessionChange> sessions) => new(Now, entries, [.. Cursors.Values], sessions, NextPacket);

    private void Save(BinaryWriter writer)
    {
        Step.WriteJson(writer, VenueSnapshot.Of(State), VenueJson.Default.VenueSnapshot);
        StepOf([], [.. _sessions.Values.Select(session => session.Whole())]).Write(writer);
    }

    private void Load(BinaryReader reader)
    {
        State = Step.ReadJson(reader, VenueJson.Default.VenueSnapshot).Restore();
        var step = Step.Read(reader);
        _hasVersion1Snapshot = step.Version == 1;
        Restore(step);
    }

    private void Replay(Step step, string folder)
    {
        State.Blotter.ReservesFormerNames = step.Version >= 2;
        var again = step.Entries.OfType<Command>().SelectMany(State.Apply).ToList();
        if (!again.Where(MovesMoney).SequenceEqual(step.Entries.Where(MovesMoney)))
        {
            throw new InputException(
                folder,
                $"the orders of {step.Time} no longer give the trades and payments that the journal holds",
                "Start the venue with the version of Touchline that wrote the journal.");
        }

        Restore(step);
    }

    private static bool MovesMoney(Entry entry) => entry is Trade or Posting;

    private void Restore(Step step)
    {
        (Now, NextPacket) = (step.Time, step.NextPacket);
        step.Cursors.ForEach(cursor => Cursors[cursor.JournalId] = cursor);
        step.Sessions.ForEach(change => SessionOf(change.Member).Apply(change));
    }
}
