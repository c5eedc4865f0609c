using System.Net;
using Touchline.Engine;
using Touchline.Journal.Control;
using Touchline.Pipeline.Embedding;
using Touchline.Pipeline.Live;
using Touchline.Pipeline.Stages;
using Touchline.Pipeline.Telemetry;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline;

/// <summary>
/// The live processor, as <c>touchline run</c> uses it: market data in, events out, on threads of its own. Make it, <see cref="Start()"/> it
/// and <see cref="Wait"/> for it. It runs once. <see cref="Stop"/> and the readings may be used from any thread.
/// </summary>
public sealed class LiveProcessor : IDisposable
{
    private readonly long _openedAt = Uptime.Nanos;
    private readonly LiveOptions _options;
    private readonly OpenedParts _parts;
    private readonly StageChain _stages;
    private readonly Housekeeper _housekeeper;
    private readonly DecisionIntake _decisions;
    private readonly Thread _supervisor;
    private bool _wasStarted, _isDisposed;
    private volatile bool _isSupervising;

    /// <summary>Opens the sockets, the journal and the outputs. From now on the kernel keeps what arrives.</summary>
    /// <param name="options">What to read, and where events go.</param>
    /// <param name="handler">Your code on the engine's thread.</param>
    /// <exception cref="ArgumentException">The options do not fit together.</exception>
    /// <exception cref="IOException">An address or a file cannot be opened.</exception>
    /// <exception cref="Market.InputException">The journal is damaged, or another process is writing it.</exception>
    public LiveProcessor(LiveOptions options, ILiveHandler? handler = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        (_options, _parts) = (options, new OpenedParts(options, handler));
        (_stages, _housekeeper) = (_parts.Stages, _parts.Housekeeper);
        _decisions = new DecisionIntake(_stages.Engine, options.Notify) { StandsBy = options.StandsBy };
        _supervisor = new Thread(Supervise) { Name = "housekeeper", IsBackground = true };
    }

    /// <summary>The addresses listened on, in the order of <see cref="LiveOptions.Listen"/>, with the port that the kernel chose in place of 0.</summary>
    public IReadOnlyList<IPEndPoint> EndPoints => _parts.EndPoints;

    internal StageChain Stages => _stages;

    /// <summary>
    /// Warms up, puts the stages on their cores, notifies a line containing <c>listening</c>, and returns once they run. It collects
    /// garbage first. Stages that spin or yield get their cores to themselves: the process's other threads are moved off them.
    /// </summary>
    /// <exception cref="IOException">A core cannot be had, or memory cannot be locked.</exception>
    public void Start() => Start(whenWarm: null);

    /// <summary>Asks it to finish what has arrived and stop, and returns at once. During <see cref="Start()"/> it cuts the warm-up short.</summary>
    public void Stop() => _stages.Runner.Stop();

    /// <summary>
    /// Puts other rules in force between two packets, and returns once they are. Open contracts keep their terms, and a journal records the
    /// change. The rules are built on the caller's thread, which must not be one of the processor's own.
    /// </summary>
    /// <param name="rules">The new rules.</param>
    /// <param name="reason">Why, for the journal.</param>
    /// <returns>False where they are the same as those in force, so that nothing was done.</returns>
    /// <exception cref="ArgumentException">They lack an underlying that the engine's options name.</exception>
    /// <exception cref="IOException">The processor has stopped.</exception>
    public bool ChangeRules(Rules rules, string reason)
    {
        ArgumentNullException.ThrowIfNull(rules);
        ArgumentException.ThrowIfNullOrWhiteSpace(reason);
        return _wasStarted && !_stages.Runner.OwnsThisThread
            ? _decisions.ChangeRules(rules, reason)
            : throw new InvalidOperationException("The rules can be changed only after Start, and not on one of the processor's own threads.");
    }

    /// <summary>Waits until it has stopped, whether by <see cref="Stop"/> or by a failure, which is then thrown.</summary>
    /// <exception cref="IOException">A socket, the journal or standard output failed.</exception>
    /// <exception cref="InvalidOperationException">The handler, the source or the processor itself threw the inner exception.</exception>
    public void Wait()
    {
        if (!_wasStarted)
        {
            throw new InvalidOperationException("The processor has not been started.");
        }

        Join();
        _stages.Runner.ThrowIfFailed();
    }

    /// <summary>Every counter by name, as it stood at most a tenth of a second ago; after <see cref="Wait"/>, at the end. This allocates.</summary>
    public IReadOnlyDictionary<string, CounterReading> ReadCounters() => new OrderedDictionary<string, CounterReading>(
        from metric in _housekeeper.Meters.Metrics
        where metric.Labels == ""
        select KeyValuePair.Create(metric.Name, new CounterReading(metric.Value, metric.Description)));

    /// <summary>Every span's latencies by name, as they stood at most a second ago; after <see cref="Wait"/>, at the end. This allocates.</summary>
    public IReadOnlyDictionary<string, LatencyReading> ReadLatencies() => new OrderedDictionary<string, LatencyReading>(
        from sampler in _housekeeper.Samplers
        let nanos = Array.ConvertAll(sampler.Quantiles, quantile => quantile.SinceStart)
        select KeyValuePair.Create(sampler.Histogram.Name, new LatencyReading(sampler.Count, nanos[0], nanos[1], nanos[2], nanos[3], nanos[4])));

    /// <summary>After <see cref="Wait"/>, plain sentences about ticks that were probably not what was meant, such as symbols that matched nothing.</summary>
    public IReadOnlyList<string> Warnings() => _supervisor.IsAlive || _isDisposed
        ? throw new InvalidOperationException("The warnings can be read only between Wait and Dispose.")
        : _stages.Engine.Engine.Warnings();

    /// <summary>Stops it, waits, and closes what it opened. Unlike <see cref="Wait"/>, it does not throw what stopped the stages.</summary>
    public void Dispose()
    {
        if (_isDisposed)
        {
            return;
        }

        Stop();
        Join();
        _isDisposed = true;

        // A stage that is stuck may still touch its rings and the journal, so they then stay open until the process ends.
        if (_stages.TryEnd())
        {
            _parts.Dispose();
            _stages.Engine.Engine.FreeWindows();
        }
    }

    /// <param name="whenWarm">Called after the warm-up. What it allocates is not counted.</param>
    internal void Start(Action? whenWarm)
    {
        if (_wasStarted || _isDisposed)
        {
            throw new InvalidOperationException("A processor can be started only once, and not after it is disposed.");
        }

        _wasStarted = true;
        try
        {
            var limit = _options.WarmUp ?? WarmUp.UsualLimit(resumes: _stages.Engine.Engine.LastSeq > 0, _openedAt);
            if (!WarmUp.Run(_stages.Parts, limit, _parts.Indicative, _options.Print is { } print ? print.Open : null, () => _stages.Runner.IsStopping))
            {
                _options.Notify("the warm-up was cut short, so some code will be compiled as it first runs, which takes time and may allocate.");
            }

            whenWarm?.Invoke();
            TakeCores();
            _housekeeper.Turn(endsInterval: true);
            Listen(_parts.Describe());
        }
        catch (Exception failure)
        {
            _stages.Runner.Fail(failure);
            throw;
        }
    }

    /// <inheritdoc cref="EngineStage.BetweenPackets"/>
    internal void BetweenPackets(Action<EngineStage> action) => _stages.Engine.BetweenPackets(action);

    /// <summary>Ends <see cref="LiveOptions.StandsBy"/>. The caller must be done with the sockets and the feed handler.</summary>
    internal void StartFeed()
    {
        _housekeeper.Allocation.Start();
        _parts.Mold?.Publisher.IsSilent = false;
        _stages.Feed.TakeOver();
        _decisions.StandsBy = false;
    }

    private void TakeCores()
    {
        if (_options.LocksMemory)
        {
            MemoryLock.LockTouchedPages();
        }

        if (_options.Placement is { Wait: not WaitMode.Block, Cores: [_, ..] cores })
        {
            Affinity.KeepOtherThreadsOff(cores);
        }

        _stages.Place();
    }

    /// <summary>The announcement allocates, so allocations are counted from just after it. The slow collection is over by then.</summary>
    private void Listen(string announcement)
    {
        if (_options.Journal is { } journal)
        {
            _parts.Own(new ControlServer(journal.Folder, _decisions.Apply, _options.Notify));
        }

        // A thread allocates as it starts.
        _supervisor.Start();
        while (!_isSupervising)
        {
            Thread.Sleep(1);
        }

        AllocationWatch.CollectAll();
        _options.Notify(announcement);
        _housekeeper.Allocation.Start();
        _stages.Start();
    }

    private void Supervise()
    {
        _isSupervising = true;
        if (!_stages.Runner.WaitUntilStarted())
        {
            return;
        }

        _housekeeper.Supervise();
        if (!_stages.Runner.HasFailed)
        {
            _housekeeper.Guard(() =>
            {
                _stages.Parts.Journal?.Snapshot();
                _parts.Mold?.Finish();
            });
        }

        _housekeeper.Finish();
    }

    private void Join()
    {
        if (_stages.Runner.OwnsThisThread || Thread.CurrentThread == _supervisor)
        {
            throw new InvalidOperationException("The processor cannot be waited for or disposed on one of its own threads. Call Stop there.");
        }

        if (_supervisor.IsAlive)
        {
            _supervisor.Join();
        }
    }
}
