using Touchline.Market;

namespace Touchline.Pipeline.Threading;

/// <summary>One step of the pipeline. It owns no thread: a <see cref="Worker"/> polls it.</summary>
internal abstract class Stage(string name)
{
    private volatile bool _isDone;

    public string Name => name;

    /// <summary>Its thread, which the <see cref="StageRunner"/> gives it before anything runs.</summary>
    public Worker Worker { get; set; } = null!;

    /// <summary>Whether it has finished or failed. It is not polled again.</summary>
    public bool IsDone
    {
        get => _isDone;
        set => _isDone = value;
    }

    /// <summary>Whether another thread has left it something to do. It is asked just before its own thread sleeps.</summary>
    public abstract bool HasWork { get; }

    /// <summary>The sockets whose traffic must wake its thread.</summary>
    public virtual IEnumerable<int> Descriptors => [];

    /// <summary>Whether their traffic is its business at present.</summary>
    public virtual bool WatchesDescriptors => true;

    /// <summary>The longest that its timers can go without a poll.</summary>
    public virtual long MaxSleepNanos => 100 * Timestamp.NanosPerMillisecond;

    /// <summary>Does what there is to do, without waiting for more, and says whether there was anything.</summary>
    public abstract bool Poll();

    /// <summary>Called on its thread before the first poll.</summary>
    public virtual void OnStart()
    {
    }

    /// <summary>Called after a turn in which no stage of its thread had anything to do.</summary>
    public virtual void OnIdle()
    {
    }
}
