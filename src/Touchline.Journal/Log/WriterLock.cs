using System.Globalization;
using System.Text;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>The right to write a log. The kernel frees it however its holder ends, and readers can test it without taking it.</summary>
internal sealed class WriterLock : IDisposable
{
    // F_OFD_GETLK and F_OFD_SETLK: unlike the older locks, these also exclude a second writer in the same process.
    private const int Test = 36, Set = 37;
    private const short Exclusive = 1, Unlocked = 2;

    /// <summary>A process that was just killed may need a moment to let go.</summary>
    private const int Attempts = 20, PauseMilliseconds = 25;

    private int _descriptor;

    public WriterLock(string folder)
    {
        _descriptor = Open(folder, Libc.ForWriting);
        if (_descriptor < 0)
        {
            throw Libc.Failure($"cannot write in {folder}", LogFolder.LastError);
        }

        for (var attempt = 1; !Change(Exclusive); attempt++)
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

    public static bool IsHeld(string folder)
    {
        var descriptor = Open(folder, Libc.ForReading);
        var probe = new Libc.FileLock(Exclusive);
        var held = descriptor >= 0 && Libc.ControlLock(descriptor, Test, ref probe) == 0 && probe.Type != Unlocked;
        _ = Libc.Close(descriptor);
        return held;
    }

    public void Dispose()
    {
        // Closing alone would leave the lock with a child that is between fork and exec.
        _ = Change(Unlocked);
        _ = Libc.Close(_descriptor);
        _descriptor = -1;
    }

    private static int Open(string folder, int flags) => Libc.OpenFile(Encoding.UTF8.GetBytes($"{Path.Join(folder, "lock")}\0"), flags);

    private bool Change(short type)
    {
        var wanted = new Libc.FileLock(type);
        return Libc.ControlLock(_descriptor, Set, ref wanted) == 0;
    }

    private string ReadHolder()
    {
        Span<byte> text = stackalloc byte[16];
        var length = Math.Max(0, (int)Libc.ReadAt(_descriptor, text, (nuint)text.Length, 0));
        return int.TryParse(text[..length], CultureInfo.InvariantCulture, out var id) ? $" (id {id})" : "";
    }
}
