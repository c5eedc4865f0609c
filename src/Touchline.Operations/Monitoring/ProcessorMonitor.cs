using Touchline.Engine;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;
using Touchline.Platform.Linux;

namespace Touchline.Operations.Monitoring;

internal enum Health
{
    Ok,

    /// <summary>Values are still published, but a line is down or some are flagged.</summary>
    Degraded,

    Down,
}

/// <summary>The processor at one moment.</summary>
internal sealed record Status(MarketView Market, IReadOnlyList<Metric> Metrics, Health Health, IReadOnlyList<string> Problems);

/// <summary>Follows a processor's journal and counters file, which it only reads. Any thread may read its status.</summary>
internal sealed class ProcessorMonitor(string folder, string countersPath) : IDisposable
{
    private const int EventsPerTurn = 50_000;
    private const long SilenceNanos = 5 * Timestamp.NanosPerSecond;

    private readonly Lock _gate = new();
    private readonly EventFollower _follower = new(folder);
    private readonly MarketView _market = new();
    private string? _damage;

    /// <summary>Reads a batch of events, and says whether more are waiting.</summary>
    public bool Advance()
    {
        lock (_gate)
        {
            try
            {
                var read = 0;
                for (; _damage is null && read < EventsPerTurn && _follower.TryRead(out var e); read++)
                {
                    if (_market.LastSeq == 0 && e.Seq > 1)
                    {
                        RecallOpenContracts();
                    }

                    _market.Accept(e);
                }

                return read == EventsPerTurn;
            }
            catch (Exception failure) when (failure is InputException or IOException)
            {
                _damage = failure.Message;
                return false;
            }
        }
    }

    public T Read<T>(Func<Status, T> render)
    {
        var (counters, silence) = ReadCounters();
        lock (_gate)
        {
            string[] fatal = [.. new[] { _damage, _follower.WriterIsAlive ? silence : "The processor is not running." }.OfType<string>()];
            string[] warnings = [.. Warnings()];
            var health = fatal.Length > 0 ? Health.Down : warnings.Length > 0 ? Health.Degraded : Health.Ok;
            return render(new Status(_market, counters, health, [.. fatal, .. warnings]));
        }
    }

    public void Dispose() => _follower.Dispose();

    /// <summary>When retention has removed the listings, the open contracts are taken from the oldest snapshot.</summary>
    private void RecallOpenContracts()
    {
        using var journal = JournalSource.Open(folder, _ => { });
        foreach (var (underlying, contract) in journal?.BuildEngine().OpenContracts() ?? [])
        {
            _market[underlying].State.Open(contract);
        }
    }

    private (IReadOnlyList<Metric> Metrics, string? Silence) ReadCounters()
    {
        try
        {
            var reading = CountersFile.Read(countersPath);
            var isSilent = reading.Stopped || WallClock.Now - reading.Updated > SilenceNanos;
            return (reading.Metrics, isSilent ? $"The processor has not updated its counters since {reading.Updated}." : null);
        }
        catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
        {
            return ([], $"The counters cannot be read. {failure.Message}");
        }
    }

    private IEnumerable<string> Warnings()
    {
        foreach (var (number, channel) in _market.Channels.Where(each => each.Value.LineAIsDown || each.Value.LineBIsDown))
        {
            yield return $"Channel {number}: {(!channel.LineBIsDown ? "line A is" : !channel.LineAIsDown ? "line B is" : "both lines are")} down.";
        }

        var flagged = _market.Underlyings.Select(history => history.State).Where(each => (each.Index.Flags & ~IndexWarnings.Stale) != 0).ToList();
        if (flagged.Count > 0)
        {
            yield return $"Flagged index: {string.Join(", ", flagged.Take(10).Select(each => each.Name))}{(flagged.Count > 10 ? " and more" : "")}.";
        }
    }
}
