using System.Diagnostics;
using System.IO.Pipes;
using Touchline.Operations.Cluster.Log;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Operations.Cluster.Leading;

/// <summary>A node's end of its <see cref="SideProcess"/>. A thread of its own sends the heartbeats, and allocates only to replace one that has died.</summary>
internal sealed class SideProcessLink : IDisposable
{
    /// <summary>The flag of <c>touchline cluster</c> that makes it the side process.</summary>
    public const string Flag = "--side-process";

    private const int CloseOnExec = 0x80000;

    private readonly ClusterSettings _settings;
    private readonly Action _stepDown;
    private readonly Thread _thread;
    private readonly int _wake = Libc.EventDescriptor(0, CloseOnExec);
    private volatile bool _isReady, _leads, _isClosing;
    private volatile IOException? _failure;

    /// <param name="settings">The node's.</param>
    /// <param name="stepDown">Called, on another thread, when the node has been deposed or asked to hand over.</param>
    public SideProcessLink(ClusterSettings settings, Action stepDown)
    {
        (_settings, _stepDown) = (settings, stepDown);
        _thread = new Thread(Run) { Name = "side-process", IsBackground = true };
        _thread.Start();
    }

    /// <summary>Whether it has reached NATS, and could start at once.</summary>
    /// <exception cref="IOException">It failed before it was ready, and has said why.</exception>
    public bool IsReady => _failure is null ? _isReady : throw _failure;

    /// <summary>Starts the term that the node's file names. From now on only the side process writes that file.</summary>
    public void Lead()
    {
        _leads = true;
        Wake();
    }

    /// <summary>Lets it replicate what the journal still holds and release the lease, and waits for that. The processor must have stopped.</summary>
    public void Dispose()
    {
        _isClosing = true;
        Wake();
        _thread.Join();
        _ = Libc.Close(_wake);
    }

    private static int DescriptorOf(Stream pipe) => (int)((PipeStream)pipe).SafePipeHandle.DangerousGetHandle();

    private void Wake() => _ = Libc.Write(_wake, [1, 0, 0, 0, 0, 0, 0, 0], sizeof(long));

    private void Run()
    {
        while (!_isClosing && _failure is null)
        {
            var start = ThisProgram.StartInfo("cluster", Flag);
            start.RedirectStandardInput = start.RedirectStandardOutput = true;

            // Its threads would otherwise spin between entries, on cores that the node may need.
            start.Environment["DOTNET_ThreadPool_UnfairSemaphoreSpinLimit"] = "0";
            using var side = Process.Start(start)!;
            var hasDied = Serve(DescriptorOf(side.StandardInput.BaseStream), DescriptorOf(side.StandardOutput.BaseStream));
            side.StandardInput.BaseStream.Dispose();
            if (!side.WaitForExit(_leads ? SideProcess.DrainLimit + TimeSpan.FromSeconds(1) : TimeSpan.Zero))
            {
                side.Kill();
                side.WaitForExit();
            }

            if (hasDied && !_leads && !_isReady)
            {
                _failure = new IOException($"the side process of node {_settings.Node} ended with status {side.ExitCode}.");
            }
            else if (hasDied)
            {
                Messages.Warning($"the side process ended with status {side.ExitCode}, and is started again.");
                Thread.Sleep(_isReady && side.ExitCode != 1 ? 0 : 1000);
            }

            _isReady = false;
        }
    }

    /// <summary>Returns when the link is closed, or true when the process has ended without being asked to.</summary>
    private bool Serve(int input, int output)
    {
        var line = SideProcess.SettingsLine(_settings);
        _ = Libc.Write(input, line, (nuint)line.Length);
        var pause = Libc.TimeSpec.FromNanos(_settings.RenewalInterval.Ticks * TimeSpan.NanosecondsPerTick / 2);
        Span<byte> heard = stackalloc byte[sizeof(long)];
        Span<Libc.PollDescriptor> watched = stackalloc Libc.PollDescriptor[2];
        for (var hasSteppedDown = false; ;)
        {
            var isLast = _isClosing;
            if (_leads && !hasSteppedDown)
            {
                _ = Libc.Write(input, "."u8, 1);
            }

            if (isLast)
            {
                return false;
            }

            (watched[0], watched[1]) = (new(hasSteppedDown ? -1 : output, Libc.Readable), new(_wake, Libc.Readable));
            _ = Libc.Poll(watched, 2, pause, 0);
            if (watched[1].Found != 0)
            {
                _ = Libc.Read(_wake, heard, sizeof(long));
            }

            if (watched[0].Found == 0)
            {
                continue;
            }

            if (Libc.Read(output, heard, 1) == 0)
            {
                return true;
            }

            _isReady = true;
            if (heard[0] == SideProcess.StepDown)
            {
                hasSteppedDown = true;
                _stepDown();
            }
        }
    }
}
