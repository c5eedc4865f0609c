using System.Diagnostics;
using System.Runtime;
using Touchline.Client;
using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Live;
using Touchline.Pipeline.Mold;
using Touchline.Pipeline.Stages;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;
using Touchline.Simulation;

namespace Touchline.Cli.Run;

/// <summary>
/// Runs a wild simulated market through a throwaway copy of the pipeline until the compiler has nothing left to do, so that the first
/// real touch meets optimised code. Nothing leaves the process.
/// </summary>
internal static class WarmUp
{
    private const ushort Channel = 1;
    private const int TurnMilliseconds = 20;
    private const long PauseNanos = 20_000;
    private const int TicksBetweenLosses = 1500;

    /// <summary>On a busy host a lull proves nothing, so it also runs this far: a few simulated minutes.</summary>
    private const int LeastEvents = 3000;

    private static readonly TimeSpan UsualLimit = TimeSpan.FromSeconds(5);

    /// <summary>After a restart, values are owed: being back by this time from the start of the process matters more than being warm.</summary>
    private static readonly TimeSpan ResumeBy = TimeSpan.FromSeconds(1.5);

    /// <summary>The runtime promotes hot methods once it has compiled nothing for 100 ms, so only a longer lull means that it is done.</summary>
    private static readonly TimeSpan Lull = TimeSpan.FromMilliseconds(200);

    public static void Run(RunPlan plan, bool resumes, CancellationToken stop)
    {
        var limit = plan.WarmUp ?? (resumes ? ResumeBy - SinceProcessStart() : UsualLimit);

        // The journal's lock covers this folder too, so anything in it was left by a kill.
        var scratch = plan.Journal is null ? null : Path.Combine(plan.Journal.Folder, "warm-up");
        Remove(scratch);
        if (limit <= TimeSpan.Zero)
        {
            return;
        }

        var deadline = Uptime.After(limit);
        try
        {
            var setup = EngineSetup.Standard.With(new EngineOptions { Live = true, Indicative = plan.Setup.Options.Indicative });
            using var journal = scratch is null ? null : EngineJournal.Open(SmallJournal(scratch), setup, _ => { });
            Rehearse(plan, journal?.Engine ?? setup.Build(), journal, isOver: () => stop.IsCancellationRequested || Uptime.Nanos > deadline);
        }
        finally
        {
            Remove(scratch);
        }
    }

    private static TimeSpan SinceProcessStart()
    {
        using var self = Process.GetCurrentProcess();
        return DateTime.Now - self.StartTime;
    }

    private static void Remove(string? folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static JournalSettings SmallJournal(string folder) =>
        new(folder) { Sync = JournalSync.Never, SegmentBytes = JournalSettings.MinSegmentBytes, KeepBytes = 8 * JournalSettings.MinSegmentBytes };

    private static void Rehearse(RunPlan plan, TickEngine engine, EngineJournal? journal, Func<bool> isOver)
    {
        using var nowhere = File.OpenHandle("/dev/null", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        using var unheard = UnheardSender();
        var printer = plan.OpenPrinter(new StandardStream((int)nowhere.DangerousGetHandle(), "/dev/null"));
        IEventOutput[] outputs = plan.Mold is null ? [printer] : [new MoldPublisher(unheard, MoldHeader.NewSession(), 1), printer];
        var decoding = plan.Feed with { Channels = [new ChannelSettings(Channel)], Mappings = [], MaxInstruments = 256, GapWaitNanos = 0 };

        var (sender, receiver) = UdpReceiver.OpenPair();
        var market = new Thread(() => SendUntilRefused(sender)) { IsBackground = true };
        market.Start();
        using (receiver)
        using (var processor = new LiveProcessor(new([new FeedSocket(receiver, Channel, FeedLine.A)], decoding, engine, journal, outputs, plan.Placement)))
        {
            RunUntilCompiled(processor, isOver);
        }

        market.Join();
    }

    private static void RunUntilCompiled(LiveProcessor processor, Func<bool> isOver)
    {
        var (crew, clock, compiled, lastCompiled) = (processor.Crew, Stopwatch.StartNew(), 0L, TimeSpan.Zero);
        crew.Place();
        crew.Start();
        try
        {
            while ((processor.Parts.Engine.LastSeq < LeastEvents || clock.Elapsed - lastCompiled < Lull) && !isOver() && !crew.Join(TurnMilliseconds))
            {
                processor.Parts.Journal?.Maintain();
                if (JitInfo.GetCompiledMethodCount() is var count && count > compiled)
                {
                    (compiled, lastCompiled) = (count, clock.Elapsed);
                }
            }
        }
        finally
        {
            crew.Stop();
            crew.Join(Timeout.Infinite);
        }

        crew.ThrowIfFailed();
    }

    private static void SendUntilRefused(UdpSender socket)
    {
        // Contracts are open on a Tuesday, and the next one is never so far ahead that its ticks are refused.
        var today = WallClock.Now.UtcDate;
        var start = Timestamp.StartOf(today.AddDays(1 + ((8 - (int)today.DayOfWeek) % 7))).AddNanos(Timestamp.NanosPerDay / 2);
        var market = new MarketSender(new SimulationSettings(start) { Volatility = 50, TicksPerSecond = 25 }, socket);
        try
        {
            for (; ; market.LosePacket())
            {
                for (var i = 0; i < TicksBetweenLosses; i++)
                {
                    market.SendTick();
                    WallClock.Sleep(PauseNanos);
                }
            }
        }
        catch (IOException)
        {
            socket.Dispose();
        }
    }

    private static UdpSender UnheardSender()
    {
        var (sender, receiver) = UdpReceiver.OpenPair();
        receiver.Dispose();
        return sender;
    }
}
