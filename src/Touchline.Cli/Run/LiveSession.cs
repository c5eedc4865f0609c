using System.Net;
using System.Text;
using Touchline.Journal;
using Touchline.Output;
using Touchline.Pipeline.Live;
using Touchline.Pipeline.Mold;
using Touchline.Pipeline.Recovery;
using Touchline.Pipeline.Stages;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Cli.Run;

/// <summary>One live run from start to end: opens what the plan names, warms up, listens, drains, and prints the summary.</summary>
internal sealed class LiveSession(RunPlan plan) : IDisposable
{
    private readonly Stack<IDisposable> _opened = new();
    private volatile bool _isListening;

    public bool IsListening => _isListening;

    /// <param name="starting">Called with the first socket's address just before listening. What it allocates is not counted.</param>
    /// <param name="stop">Drains the processor and ends the run.</param>
    public void Run(Action<IPEndPoint>? starting, CancellationToken stop)
    {
        // The sockets open first, so that a wrong address fails at once and the kernel keeps what arrives while the rest gets ready.
        var sockets = Array.ConvertAll(plan.Listen.Subscriptions, Open);
        var journal = plan.Journal is null ? null : Own(EngineJournal.Open(plan.Journal, plan.Setup, Messages.Note));
        var mold = plan.Mold is null ? null : Own(new MoldOutput(plan.Mold, journal?.State, Messages.Warning));
        var printer = plan.OpenPrinter(StandardStream.Output);
        IEventOutput[] outputs = mold is null ? [printer] : [mold.Publisher, printer];
        var processor = Own(new LiveProcessor(new(sockets, plan.Feed, journal?.Engine ?? plan.Setup.Build(), journal, outputs, plan.Placement, OpenReplay())));
        var housekeeper = Own(new Housekeeper(processor, plan.CountersPath, plan.LatencyLogPath));

        WarmUp.Run(plan, resumes: processor.Parts.Engine.LastSeq > 0, stop);
        starting?.Invoke(sockets[0].Receiver.EndPoint);
        TakeCores(processor.Crew);
        Listen(processor, housekeeper, Announcement(sockets, mold), stop);
        if (!processor.Crew.HasFailed)
        {
            journal?.Snapshot();
            mold?.Finish();
        }

        RunSummary.Print(housekeeper, processor.Parts.Engine);
        ThrowIfFailed(processor.Crew);
    }

    public void Dispose()
    {
        while (_opened.TryPop(out var opened))
        {
            opened.Dispose();
        }
    }

    /// <summary>A reader that leaves is the end of a replay, but here it means that events are going unseen.</summary>
    private static void ThrowIfFailed(Crew crew)
    {
        try
        {
            crew.ThrowIfFailed();
        }
        catch (IOException closed) when (StandardStream.ReaderHasGone(closed))
        {
            throw new IOException("the reader of standard output has gone, so events could no longer be printed.", closed);
        }
    }

    private void Listen(LiveProcessor processor, Housekeeper housekeeper, string announcement, CancellationToken stop)
    {
        var line = Encoding.UTF8.GetBytes(announcement);
        using var stopping = stop.Register(processor.Crew.Stop);
        housekeeper.Turn(endsInterval: true);
        housekeeper.Allocation.Start();
        processor.Crew.Start();
        StandardStream.Error.Write(line);
        _isListening = true;
        if (!housekeeper.Supervise())
        {
            // A stage that is stuck may still touch its rings and the journal, so they stay open until the process ends.
            _opened.Clear();
        }
    }

    private void TakeCores(Crew crew)
    {
        if (plan.LocksMemory)
        {
            MemoryLock.LockTouchedPages();
        }

        if (plan.Placement is { Wait: not WaitMode.Block, Cores: [_, ..], OtherCores: [_, ..] others })
        {
            Affinity.ConfineProcess(others);
        }

        crew.Place();
    }

    private FeedSocket Open(Subscription wanted)
    {
        var receiver = Own(UdpReceiver.Open(wanted.Address, wanted.Options));
        if (receiver.BufferBytes < wanted.Options.BufferBytes && _opened.Count == 1 && plan.WarnsOfSmallBuffer)
        {
            Messages.Warning(
                $"the kernel gave a receive buffer of {receiver.BufferBytes:N0} bytes, not the {wanted.Options.BufferBytes:N0} asked for, "
                + $"so a burst may be lost. Run: sysctl net.core.rmem_max={wanted.Options.BufferBytes}");
        }

        return new FeedSocket(receiver, wanted.Channel, wanted.Line);
    }

    private ReplayClient? OpenReplay() => plan.Listen.ReplayHosts.Count == 0
        ? null
        : Own(new ReplayClient(
            new ReplaySettings(plan.Listen.ReplayHosts) { Logon = plan.ReplayLogon, Timeout = TimeSpan.FromMicroseconds(plan.Feed.ReplayTimeoutNanos / 2000) },
            Messages.Warning));

    private string Announcement(FeedSocket[] sockets, MoldOutput? mold)
    {
        var addresses = sockets.Zip(plan.Listen.Subscriptions, (socket, wanted) =>
            $"{socket.Receiver.EndPoint} (channel {socket.Channel} {socket.Line}"
            + $"{(HostInterface.IsMulticast(wanted.Address.Address) ? $", joined on {wanted.Options.Interface.Name}" : "")})");
        var requests = mold?.Requests is { } address ? $", requests on {address}" : "";
        var binary = mold is null ? "" : $"MoldUDP64 session {mold.Session} to {plan.Mold?.To}{requests}\n";
        var settings = $"cores {plan.Placement}; wait {plan.Placement.Wait}; clock {plan.Feed.Clock}".ToLowerInvariant();
        return $"{binary}listening on {string.Join(", ", addresses)}; {settings}\n";
    }

    private T Own<T>(T opened)
        where T : IDisposable
    {
        _opened.Push(opened);
        return opened;
    }
}
