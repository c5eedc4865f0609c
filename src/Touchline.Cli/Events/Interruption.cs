using System.Runtime.InteropServices;

namespace Touchline.Cli.Events;

/// <summary>Turns SIGINT and SIGTERM into a cancellation, for a command that follows something until it is told to stop.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _signals;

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
        // A second signal ends the process at once.
        signal.Cancel = !_source.IsCancellationRequested;
        _source.Cancel();
    }
}
