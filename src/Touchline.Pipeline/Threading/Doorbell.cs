using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Threading;

/// <summary>Lets one thread sleep on its sockets and still be woken by others. Ringing costs a system call only if it is asleep.</summary>
internal sealed class Doorbell : IDisposable
{
    private const int NonBlockingAndClosedOnExec = 0x800 | 0x80000;

    private readonly Libc.PollDescriptor[] _watched;
    private readonly int _bell = Libc.EventDescriptor(0, NonBlockingAndClosedOnExec);
    private int _armed;

    public Doorbell(IEnumerable<int> sockets) => _watched = _bell >= 0
        ? [.. sockets.Prepend(_bell).Select(descriptor => new Libc.PollDescriptor(descriptor, Libc.Readable))]
        : throw Libc.Failure("cannot make an event descriptor", Libc.Errno);

    /// <summary>Call this, then look for work once more, then sleep: whatever comes after that look rings the bell.</summary>
    public void Arm() => Interlocked.Exchange(ref _armed, 1);

    public void Sleep(long nanos, bool watchesSockets = true)
    {
        if (Libc.Poll(_watched, watchesSockets ? (nuint)_watched.Length : 1, Libc.TimeSpec.FromNanos(nanos), 0) > 0 && _watched[0].Found != 0)
        {
            _ = Libc.Read(_bell, stackalloc byte[sizeof(long)], sizeof(long));
        }

        Volatile.Write(ref _armed, 0);
    }

    public void Ring()
    {
        if (Interlocked.Exchange(ref _armed, 0) == 1)
        {
            _ = Libc.Write(_bell, [1, 0, 0, 0, 0, 0, 0, 0], sizeof(long));
        }
    }

    public void Dispose()
    {
        Volatile.Write(ref _armed, 0);
        _ = Libc.Close(_bell);
    }
}
