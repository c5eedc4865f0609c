namespace Touchline.Platform.Linux;

internal static class MemoryLock
{
    private const int Current = 1, Future = 2, OnFault = 4;

    /// <summary>Keeps each page in memory from its first touch. Locking all at once would commit every window's whole capacity.</summary>
    public static void LockTouchedPages()
    {
        if (Libc.LockAllMemory(Current | Future | OnFault) != 0)
        {
            var refusal = Libc.Failure("cannot lock memory", Libc.Errno);
            throw new IOException($"{refusal.Message} Start with LimitMEMLOCK=infinity or after 'ulimit -l unlimited'.", refusal);
        }
    }
}
