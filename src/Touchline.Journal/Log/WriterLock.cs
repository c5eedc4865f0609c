using System.Globalization;
using System.Text;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>The right to write a log. The kernel frees it however its holder ends, and readers can test it without taking it.</summary>
internal sealed class WriterLock : IDisposable
{
    public const string FileName = "lock";

    // F_OFD_GETLK and F_OFD_SETLK: unlike the older locks, these also exclude a second writer in the same process.
    private const int Test = 36, Set = 37;
    private const short Exclusive = 1, Unlocked = 2;

    /// <summary>A process that was just killed may need a moment to let go.</summary>
    private const int Attempts = 20, PauseMilliseconds = 25;

    private int _descriptor;

    public WriterLock(string folder)
    {
        _descriptor = Libc.OpenFile(LogFolder.Utf8(Path.Join(folder, FileName)), Libc.ForWriting);
        if (_descriptor < 0)
        {
            throw Libc.Failure($"cannot write in {folder}", LogFolder.LastError);
        }

        for (var attempt = 1; !TryTake(_descriptor); attempt++)
        {
            if (LogFolder.LastError is var error && (error != Libc.WouldBlock || attempt == Attempts))
            {
                var holder = ReadHolder();
                Dispose();
                throw error == Libc.WouldBlock
                    ? new InputException(folder, $"another process{holder} is writing this journal", "Stop it, or give this one a folder of its own.")
                    : Libc.Failure($"cannot lock {folder}", error);
            }

            Thread.Sleep(PauseMilliseconds);
        }

        // The id only improves a message, so a failure to store it does not matter.
        var id = Encoding.ASCII.GetBytes(string.Create(CultureInfo.InvariantCulture, $"{Environment.ProcessId}\n"));
        _ = Libc.Truncate(_descriptor, 0);
        _ = Libc.Write(_descriptor, id, (nuint)id.Length);
    }

    public static bool IsHeld(ReadOnlySpan<byte> path)
    {
        var descriptor = Libc.OpenFile(path, Libc.ForReading);
        var held = descriptor >= 0 && IsHeld(descriptor);
        _ = Libc.Close(descriptor);
        return held;
    }

    public static bool IsHeld(int descriptor)
    {
        var probe = new Libc.FileLock(Exclusive);
        return Libc.ControlLock(descriptor, Test, ref probe) == 0 && probe.Type != Unlocked;
    }

    public static bool TryTake(int descriptor) => Change(descriptor, Exclusive);

    /// <summary>Unlocks and closes a file. Closing alone would leave the lock with a child that is between fork and exec.</summary>
    public static void Release(int descriptor)
    {
        _ = Change(descriptor, Unlocked);
        _ = Libc.Close(descriptor);
    }

    public void Dispose()
    {
        Release(_descriptor);
        _descriptor = -1;
    }

    private static bool Change(int descriptor, short type)
    {
        var wanted = new Libc.FileLock(type);
        return Libc.ControlLock(descriptor, Set, ref wanted) == 0;
    }

    private string ReadHolder()
    {
        Span<byte> text = stackalloc byte[16];
        var length = Math.Max(0, (int)Libc.ReadAt(_descriptor, text, (nuint)text.Length, 0));
        return int.TryParse(text[..length], CultureInfo.InvariantCulture, out var id) ? $" (id {id})" : "";
    }
}
