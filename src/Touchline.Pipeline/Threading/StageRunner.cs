using System.Runtime.ExceptionServices;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Threading;

/// <summary>The threads of some stages: places the stages on them, starts and stops them, and keeps the first failure.</summary>
internal sealed class StageRunner : IDisposable
{
    private const long StartPollNanos = 100_000;

    private readonly Worker[] _workers;
    private readonly CountdownEvent _placed;
    private Exception? _failure;
    private volatile bool _started, _stopping, _cancelled;

    /// <param name="wait">How the threads wait.</param>
    /// <param name="stages">In pipeline order, each with its core.</param>
    public StageRunner(WaitMode wait, params (Stage Stage, int? Core)[] stages)
    {
        _workers = [.. stages.GroupBy(each => each.Core, each => each.Stage).Select(group => new Worker(this, [.. group], group.Key, wait))];
        _placed = new CountdownEvent(_workers.Length);
    }

    /// <summary>Whether the first stage should finish. The others follow as their rings empty.</summary>
    public bool IsStopping => _stopping;

    public Exception? Failure => Volatile.Read(ref _failure);

    public bool HasFailed => Failure is not null;

    public bool OwnsThisThread
    {
        get
        {
            var isOwn = false;
            foreach (var worker in _workers)
            {
                isOwn |= worker.Thread == Thread.CurrentThread;
            }

            return isOwn;
        }
    }

    /// <summary>Returns once every thread is on its core. They poll nothing until <see cref="Start"/>.</summary>
    public void Place()
    {
        Array.ForEach(_workers, worker => worker.Thread.Start());
        _placed.Wait();
        if (HasFailed)
        {
            Join(Timeout.Infinite);
            ThrowIfFailed();
        }
    }

    public void Start() => _started = true;

    public void Stop()
    {
        _stopping = true;
        WakeAll();
    }

    /// <summary>Waits a while for every thread to end, and says whether they have.</summary>
    public bool Join(int milliseconds)
    {
        foreach (var worker in _workers)
        {
            if (worker.Thread.IsAlive && !worker.Thread.Join(milliseconds))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Stops the threads, and says whether they have ended within a time. Those that were never started always do.</summary>
    public bool TryEnd(int milliseconds = 0)
    {
        _cancelled = true;
        Stop();
        return Join(_started ? milliseconds : Timeout.Infinite);
    }

    /// <summary>Whether every thread has gone round its loop since the last call. Even an idle one does so ten times a second.</summary>
    public bool HaveAllTurned()
    {
        var haveAll = true;
        foreach (var worker in _workers)
        {
            haveAll &= worker.HasTurned();
        }

        return haveAll;
    }

    public void ThrowIfFailed()
    {
        if (Failure is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    /// <summary>Bad input and failed I/O explain themselves. A fault in the program needs its place named.</summary>
    public void Fail(string place, Exception failure) => Fail(failure is Market.InputException or IOException
        ? failure
        : new InvalidOperationException($"{place} failed with {failure.GetType().Name}: {failure.Message}", failure));

    public void Fail(Exception cause)
    {
        Interlocked.CompareExchange(ref _failure, cause, null);
        Stop();
    }

    public void NotePlaced() => _placed.Signal();

    /// <summary>Waits for <see cref="Start"/>. It returns false if that will never come.</summary>
    public bool WaitUntilStarted()
    {
        // An event would allocate its lock once it tired of spinning, which can be after allocations have begun to be counted.
        while (!_started && !_cancelled && !HasFailed)
        {
            WallClock.Sleep(StartPollNanos);
        }

        return _started;
    }

    public void WakeAll()
    {
        foreach (var worker in _workers)
        {
            worker.Wake();
        }
    }

    public void Dispose()
    {
        Array.ForEach(_workers, worker => worker.Dispose());
        _placed.Dispose();
    }
}
