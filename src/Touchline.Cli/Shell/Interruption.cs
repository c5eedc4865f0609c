using System.Runtime.InteropServices;

namespace Touchline.Cli.Shell;

/// <summary>Turns SIGINT and SIGTERM into a cancellation, for a command that follows something until it is told to stop.</summary>
internal sealed class Interruption : IDisposable
{
    private const int EchoMilliseconds = 1000;

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _signals;
    private long _firstAtMilliseconds;

    public Interruption() =>
        _signals = [PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop)];

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_signals, signal => signal.Dispose());
        _source.Dispose();
    }

    private void Stop(PosixSignalContext signal)
    {
        // A later signal ends the process at once. A prompt one is an echo: 'timeout' signals its child and then its whole group.
        var now = Environment.TickCount64;
        var first = Interlocked.CompareExchange(ref _firstAtMilliseconds, now, 0);
        signal.Cancel = first == 0 || now - first < EchoMilliseconds;
        if (first == 0)
        {
            _source.Cancel();
        }
    }
}
