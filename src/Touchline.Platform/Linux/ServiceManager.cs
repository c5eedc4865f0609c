using System.Globalization;
using System.Net.Sockets;

namespace Touchline.Platform.Linux;

/// <summary>Speaks to systemd as <c>sd_notify</c> does. Sending neither waits nor allocates, and a message that is lost is not reported.</summary>
internal sealed class ServiceManager : IDisposable
{
    private const int Local = 1, Datagrams = 2, CloseOnExec = 0x80000, DontWait = 0x40;

    private readonly int _socket = Libc.Socket(Local, Datagrams | CloseOnExec, 0);
    private readonly byte[] _address;
    private readonly long _intervalNanos;
    private long? _dueNanos;

    private ServiceManager(string path, long watchdogMicros)
    {
        var address = new UnixDomainSocketEndPoint(path[0] == '@' ? $"\0{path[1..]}" : path).Serialize();
        (_address, _intervalNanos) = (address.Buffer[..address.Size].ToArray(), watchdogMicros * 1000 / 4);
    }

    /// <summary>The manager that started this process and listens for its state; null where there is none.</summary>
    public static ServiceManager? Find() => Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is ['/' or '@', ..] and { Length: < 108 } path
        ? new(path, long.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out var micros) ? micros : 0)
        : null;

    /// <summary>Call it often, for as long as the process works. It reports readiness once, and then feeds any watchdog.</summary>
    public void ReportAlive()
    {
        if (_dueNanos is null || (_intervalNanos > 0 && Uptime.Nanos >= _dueNanos))
        {
            var message = _dueNanos is null ? "READY=1"u8 : "WATCHDOG=1"u8;
            _ = Libc.SendTo(_socket, message, (nuint)message.Length, DontWait, _address, _address.Length);
            _dueNanos = Uptime.Nanos + _intervalNanos;
        }
    }

    public void Dispose() => _ = Libc.Close(_socket);
}
