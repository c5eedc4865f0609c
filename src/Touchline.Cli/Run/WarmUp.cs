using System.Diagnostics;
using System.Runtime;
using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Simulation;
using Touchline.Market;
using Touchline.Pipeline.Journaling;
using Touchline.Pipeline.Linux;
using Touchline.Pipeline.Live;
using Touchline.Pipeline.Mold;
using Touchline.Pipeline.Network;
using Touchline.Pipeline.Output;
using Touchline.Pipeline.Stages;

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

    /// <summary>The runtime promotes hot methods once it has compiled nothing for 100 ms, so only a longer lull means that it is done.</summary>
    private static readonly TimeSpan Lull = TimeSpan.FromMilliseconds(200);

    public static void Run(RunPlan plan, CancellationToken stop)
    {
        if (plan.WarmUp == TimeSpan.Zero)
        {
            return;
        }

        var scratch = plan.Journal is null ? null : Directory.CreateTempSubdirectory("touchline-warm-up-");
        try
        {
            var setup = EngineSetup.Standard.With(new EngineOptions { Live = true, Indicative = plan.Setup.Options.Indicative });
            using var journal = scratch is null ? null : EngineJournal.Open(SmallJournal(scratch.FullName), setup, _ => { });
            Rehearse(plan, journal?.Engine ?? setup.Build(), journal, stop);
        }
        finally
        {
            scratch?.Delete(recursive: true);
        }
    }

    private static JournalSettings SmallJournal(string folder) =>
        new(folder) { Sync = JournalSync.Never, SegmentBytes = JournalSettings.MinSegmentBytes, KeepBytes = 8 * JournalSettings.MinSegmentBytes };

    private static void Rehearse(RunPlan plan, TickEngine engine, EngineJournal? journal, CancellationToken stop)
    {
        using var nowhere = File.OpenHandle("/dev/null", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        using var unheard = UnheardSender();
        var printer = plan.OpenPrinter(new StandardStream((int)nowhere.DangerousGetHandle(), "/dev/null"));
        IEventOutput[] outputs = plan.Mold is null ? [printer] : [new MoldPublisher(unheard, MoldHeader.NewSession(), 1), printer];
        var decoding = plan.Feed with { Channels = [new ChannelSettings(Channel)], Mappings = [], MaxInstruments = 256 };

        var (sender, receiver) = UdpReceiver.OpenPair();
        var market = new Thread(() => SendUntilRefused(sender)) { IsBackground = true };
        market.Start();
        using (receiver)
        using (var processor = new LiveProcessor(new([new FeedSocket(receiver, Channel, FeedLine.A)], decoding, engine, journal, outputs, plan.Placement)))
        {
            RunUntilCompiled(processor, plan.WarmUp, stop);
        }

        market.Join();
    }

    private static void RunUntilCompiled(LiveProcessor processor, TimeSpan limit, CancellationToken stop)
    {
        var (crew, clock, compiled, lastCompiled) = (processor.Crew, Stopwatch.StartNew(), 0L, TimeSpan.Zero);
        crew.Place();
        crew.Start();
        try
        {
            while (clock.Elapsed < limit && clock.Elapsed - lastCompiled < Lull && !stop.IsCancellationRequested && !crew.Join(TurnMilliseconds))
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
        var market = new MarketSender(new SimulationSettings(start) { Volatility = 50, TicksPerSecond = 50 }, socket);
        try
        {
            while (true)
            {
                market.SendTick();
                WallClock.Sleep(PauseNanos);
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
