using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Threading;

/// <summary>A thread, pinned or not, that polls its stages in pipeline order until all are done.</summary>
internal sealed class Worker : IDisposable
{
    private const long FullRingNapNanos = 50_000;

    private readonly StageRunner _runner;
    private readonly Stage[] _stages;
    private readonly int? _core;
    private readonly WaitMode _wait;
    private readonly Doorbell _doorbell;
    private Timestamp _lastReading;
    private volatile bool _hasTurned;

    public Worker(StageRunner runner, Stage[] stages, int? core, WaitMode wait)
    {
        (_runner, _stages, _core, _wait) = (runner, stages, core, wait);
        _doorbell = new Doorbell(stages.SelectMany(stage => stage.Descriptors));

        // Linux shows 15 characters of a thread's name.
        var name = stages.Length == 3 ? "all" : string.Join('+', stages.Select(stage => stage.Name));
        Thread = new Thread(Run) { Name = $"t-{name}", IsBackground = true };
        Array.ForEach(stages, stage => stage.Worker = this);
    }

    public Thread Thread { get; }

    /// <summary>Whether it keeps its core when idle.</summary>
    public bool Spins => _wait == WaitMode.Spin;

    public bool IsStopping => _runner.IsStopping;

    /// <summary>Whether none of its stages had anything to do in the turn before this one.</summary>
    public bool WasIdle { get; private set; }

    /// <summary>When a stage starts work. It reuses the reading with which the stage before it on this thread ended.</summary>
    public Timestamp StartTime
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _lastReading == default ? ReadClock() : _lastReading;
    }

    public Timestamp ReadClock() => _lastReading = WallClock.Now;

    /// <summary>Tells the thread that one of its stages has work. Any thread may call it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Wake()
    {
        if (_wait == WaitMode.Block)
        {
            _doorbell.Ring();
        }
    }

    /// <summary>Ends a stage of this thread, and lets the next one know.</summary>
    public void Finish(Stage stage)
    {
        stage.IsDone = true;
        _runner.WakeAll();
    }

    public void Fail(Stage stage, Exception failure)
    {
        _runner.Fail($"the {stage.Name} stage", failure);
        Finish(stage);
    }

    /// <summary>Whether it has gone round its loop since the last call, or has ended.</summary>
    public bool HasTurned()
    {
        var hasTurned = _hasTurned || !Thread.IsAlive;
        _hasTurned = false;
        return hasTurned;
    }

    /// <summary>One turn of waiting for room in a ring. The stages that would make room may be on this very thread, so it runs them.</summary>
    public void WaitForStagesAfter(Stage held)
    {
        _lastReading = default;
        var position = 0;
        while (_stages[position] != held)
        {
            position++;
        }

        if (PollFrom(position + 1))
        {
            return;
        }

        if (_wait == WaitMode.Block)
        {
            WallClock.Sleep(FullRingNapNanos);
        }
        else
        {
            Idle();
        }
    }

    public void Dispose() => _doorbell.Dispose();

    private void Run()
    {
        TakeCore();
        _runner.NotePlaced();
        if (_runner.WaitUntilStarted())
        {
            Work();
        }
    }

    private void TakeCore()
    {
        try
        {
            if (_core is { } core)
            {
                Affinity.Pin(core);
            }
        }
        catch (IOException refusal)
        {
            Array.ForEach(_stages, stage => Fail(stage, refusal));
        }
    }

    private void Work()
    {
        // Later stages first, so that each is ready before anything reaches it.
        for (var position = _stages.Length - 1; position >= 0; position--)
        {
            try
            {
                _stages[position].OnStart();
            }
            catch (Exception failure)
            {
                Fail(_stages[position], failure);
            }
        }

        while (!AllDone())
        {
            Turn();
        }
    }

    // Apart from the endless loop, so that it is compiled as a hot method and not patched in mid-flight.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Turn()
    {
        (_lastReading, _hasTurned) = (default, true);
        var isIdle = !PollFrom(0);
        if (isIdle)
        {
            TellIdle();
            Idle();
        }

        WasIdle = isIdle;
    }

    private void TellIdle()
    {
        foreach (var stage in _stages)
        {
            try
            {
                if (!stage.IsDone)
                {
                    stage.OnIdle();
                }
            }
            catch (Exception failure)
            {
                Fail(stage, failure);
            }
        }
    }

    private bool PollFrom(int first)
    {
        var worked = false;
        foreach (var stage in _stages.AsSpan(first))
        {
            try
            {
                worked |= !stage.IsDone && stage.Poll();
            }
            catch (Exception failure)
            {
                Fail(stage, failure);
            }
        }

        return worked;
    }

    private void Idle()
    {
        switch (_wait)
        {
            case WaitMode.Spin when X86Base.IsSupported:
                X86Base.Pause();
                break;
            case WaitMode.Spin:
                Thread.SpinWait(1);
                break;
            case WaitMode.Yield:
                _ = Libc.Yield();
                break;
            default:
                _doorbell.Arm();
                _doorbell.Sleep(AllDone() ? 0 : SleepNanos(), _stages[0].WatchesDescriptors);
                break;
        }
    }

    private long SleepNanos()
    {
        var nanos = long.MaxValue;
        foreach (var stage in _stages)
        {
            if (!stage.IsDone)
            {
                nanos = Math.Min(nanos, stage.HasWork ? 0 : stage.MaxSleepNanos);
            }
        }

        return Math.Clamp(nanos, 0, Timestamp.NanosPerSecond);
    }

    private bool AllDone()
    {
        foreach (var stage in _stages)
        {
            if (!stage.IsDone)
            {
                return false;
            }
        }

        return true;
    }
}
