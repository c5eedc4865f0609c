using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Touchline.Market;
using Touchline.Operations.Cluster.Log;
using Touchline.Operations.Nats;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Operations.Cluster.Leading;

/// <summary>
/// The process that talks to NATS for a leader, whose own process must not allocate. It is started while the node stands by, and serves
/// one term. Its standard input brings a line of settings, then a byte for each heartbeat of the leader, and closes when the leader has
/// stopped or died. Its standard output takes <see cref="Ready"/> and <see cref="StepDown"/>.
/// </summary>
internal sealed class SideProcess(ClusterSettings settings)
{
    public const byte Ready = (byte)'R', StepDown = (byte)'D';

    /// <summary>How long it goes on replicating after the leader has stopped.</summary>
    public static readonly TimeSpan DrainLimit = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(1);

    private readonly TaskCompletionSource _leads = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _heartbeatAt;
    private volatile bool _hasLeaderStopped, _hasReleased;

    private bool IsLeaderAnswering => Uptime.Nanos - Volatile.Read(ref _heartbeatAt) < settings.Lease.Ticks * TimeSpan.NanosecondsPerTick / 2;

    /// <summary>The file whose presence asks the leader to hand over.</summary>
    public static string HandoverPath(string folder) => Path.Join(folder, "handover");

    /// <summary>The right to write the node's file as its leader; null while another side process has it.</summary>
    public static FileStream? TryLock(string folder)
    {
        try
        {
            return new FileStream(Path.Join(folder, "cluster.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException held) when (held.HResult == Libc.WouldBlock)
        {
            return null;
        }
    }

    public static byte[] SettingsLine(ClusterSettings settings) =>
        [.. JsonSerializer.SerializeToUtf8Bytes(settings, SettingsJson.Default.ClusterSettings), (byte)'\n'];

    public static int Run()
    {
        // A terminal and systemd signal every process of the node. This one must outlast the leader, to replicate its last records.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = true);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal => signal.Cancel = true);
        var input = Console.OpenStandardInput();
        List<byte> line = [];
        for (int next; (next = input.ReadByte()) is not (-1 or '\n');)
        {
            line.Add((byte)next);
        }

        if (line is [(byte)'{', ..] && JsonSerializer.Deserialize([.. line], SettingsJson.Default.ClusterSettings) is { } settings)
        {
            new SideProcess(settings).RunAsync(input).GetAwaiter().GetResult();
            return 0;
        }

        throw new UsageException("this is only for a node to start.");
    }

    private static void Tell(byte signal) => _ = Libc.Write(1, [signal], 1);

    private async Task RunAsync(Stream input)
    {
        var end = new CancellationTokenSource();
        new Thread(() => Listen(input, end)) { IsBackground = true }.Start();
        using var held = TryLock(settings.Folder) ?? throw new InputException(settings.Folder, "another process is replicating this journal");
        var (log, publisher) = (new ReplicatedLog(settings), new EventPublisher(settings));
        try
        {
            var retries = new RetryPolicy { Meanwhile = "this node cannot lead meanwhile" };
            await Task.WhenAll(
                retries.RunAsync(attempt => log.ReadHeadAsync(default, attempt), end.Token), new RetryPolicy().RunAsync(publisher.PrepareAsync, end.Token));
            using var replicator = new Replicator(settings, log, await log.WatchStandbysAsync(end.Token), () => publisher.PublishedSeq);
            publisher.KeepUp();
            Tell(Ready);
            while (await Task.WhenAny(_leads.Task, Task.Delay(settings.RenewalInterval, end.Token)) != _leads.Task)
            {
                end.Token.ThrowIfCancellationRequested();
                publisher.KeepUp();
            }

            replicator.Start();
            var publishing = Task.Run(() => PublishAsync(publisher, end.Token));
            await ReplicateAsync(replicator, end.Token);
            _hasReleased = true;
            await (replicator.IsDeposed ? Task.CompletedTask : publishing);
        }
        catch (OperationCanceledException) when (end.IsCancellationRequested)
        {
            if (_leads.Task.IsCompleted && !_hasReleased)
            {
                Messages.Warning("the journal's last records are not replicated. They are kept, unless another node takes over first.");
            }
        }
    }

    private void Listen(Stream input, CancellationTokenSource end)
    {
        for (var beats = new byte[256]; input.Read(beats) > 0; _leads.TrySetResult())
        {
            Volatile.Write(ref _heartbeatAt, Uptime.Nanos);
        }

        _hasLeaderStopped = true;
        end.CancelAfter(_leads.Task.IsCompleted ? DrainLimit : TimeSpan.Zero);
    }

    private async Task ReplicateAsync(Replicator replicator, CancellationToken end)
    {
        var retries = new RetryPolicy { AttemptLimit = TimeSpan.FromSeconds(2), Meanwhile = "the leader goes on, and nothing is replicated meanwhile" };
        for (var lookedAt = 0L; ; await Task.Delay(Pause, end))
        {
            var hadStopped = _hasLeaderStopped;
            await retries.RunAsync(attempt => replicator.StepAsync(IsLeaderAnswering, attempt), end);
            if (replicator.IsDeposed)
            {
                Messages.Warning($"node {replicator.Leader} has taken over, so node {settings.Node} stops publishing.");
                Tell(StepDown);
                return;
            }

            if (hadStopped && replicator.IsIdle)
            {
                await retries.RunAsync(replicator.ReleaseAsync, end);
                return;
            }

            if (Environment.TickCount64 - lookedAt > 50)
            {
                lookedAt = Environment.TickCount64;
                TakeHandoverRequest();
            }
        }
    }

    private void TakeHandoverRequest()
    {
        if (File.Exists(HandoverPath(settings.Folder)))
        {
            File.Delete(HandoverPath(settings.Folder));
            Messages.Note($"node {settings.Node} hands over, as asked.");
            Tell(StepDown);
        }
    }

    /// <summary>A stream that cannot take the events is no reason to stop replicating them.</summary>
    private async Task PublishAsync(EventPublisher publisher, CancellationToken end)
    {
        var retries = new RetryPolicy { AttemptLimit = TimeSpan.FromSeconds(3), Meanwhile = "events wait in the journal meanwhile" };
        try
        {
            for (bool wasLast = false, worked = true; worked || !wasLast; await Task.Delay(Pause, end))
            {
                wasLast = _hasReleased;
                worked = await retries.RunAsync(publisher.StepAsync, end);
            }
        }
        catch (Exception failure) when (failure is InputException or IOException)
        {
            Messages.Error($"{failure.Message} This node publishes no more events until it leads again.");
        }
    }
}

[JsonSerializable(typeof(ClusterSettings))]
internal sealed partial class SettingsJson : JsonSerializerContext;
