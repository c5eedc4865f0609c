using System.Runtime.ExceptionServices;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Threading;

/// <summary>The threads of a pipeline: places stages on them, starts and stops them, and keeps the first failure.</summary>
internal sealed class Crew : IDisposable
{
    private const long StartPollNanos = 100_000;

    private readonly Worker[] _workers;
    private readonly CountdownEvent _placed;
    private Exception? _failure;
    private volatile bool _started, _stopping;

    /// <param name="wait">How the threads wait.</param>
    /// <param name="stages">In pipeline order, each with its core.</param>
    public Crew(WaitMode wait, params (Stage Stage, int? Core)[] stages)
    {
        _workers = [.. stages.GroupBy(each => each.Core, each => each.Stage).Select(group => new Worker(this, [.. group], group.Key, wait))];
        _placed = new CountdownEvent(_workers.Length);
    }

    /// <summary>Whether the first stage should finish. The others follow as their rings empty.</summary>
    public bool IsStopping => _stopping;

    public bool HasFailed => Volatile.Read(ref _failure) is not null;

    /// <summary>Returns once every thread is on its core. They poll nothing until <see cref="Start"/>.</summary>
    public void Place()
    {
        Array.ForEach(_workers, worker => worker.Thread.Start());
        _placed.Wait();
        if (HasFailed)
        {
            Start();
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
            if (!worker.Thread.Join(milliseconds))
            {
                return false;
            }
        }

        return true;
    }

    public void ThrowIfFailed()
    {
        if (Volatile.Read(ref _failure) is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    public void Fail(Stage stage, Exception failure)
    {
        // Bad input and failed I/O explain themselves. A fault in the program needs its stage named.
        Fail(failure is Market.InputException or IOException
            ? failure
            : new InvalidOperationException($"the {stage.Name} stage failed with {failure.GetType().Name}: {failure.Message}", failure));
        stage.Worker.Finish(stage);
    }

    public void Fail(Exception cause)
    {
        Interlocked.CompareExchange(ref _failure, cause, null);
        Stop();
    }

    public void AwaitStart()
    {
        _placed.Signal();

        // An event would allocate its lock once it tired of spinning, which can be after allocations have begun to be counted.
        while (!_started)
        {
            WallClock.Sleep(StartPollNanos);
        }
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
