using System.Diagnostics;
using System.Runtime;
using System.Runtime.CompilerServices;
using Touchline.Client;
using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Mold;
using Touchline.Pipeline.Stages;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Pipeline.Live;

/// <summary>
/// Runs a made-up market through a throwaway copy of the stages until the compiler has nothing left to do, so that the first real touch
/// meets optimised code. Nothing leaves the process.
/// </summary>
internal static class WarmUp
{
    private const ushort Channel = 1;
    private const int TurnMilliseconds = 20;

    /// <summary>On a busy host the compiler may seem idle when it is only starved, so the market also runs this far: a few minutes of its time.</summary>
    private const int LeastEvents = 3000;

    /// <summary>The runtime promotes hot methods once it has compiled nothing for 100 ms, so only a longer lull means that it is done.</summary>
    private static readonly TimeSpan Lull = TimeSpan.FromMilliseconds(200);

    /// <summary>After a restart the index values of the downtime are overdue, so the warm-up ends soon after the processor was opened.</summary>
    public static TimeSpan UsualLimit(bool resumes, long openedAtNanos) =>
        resumes ? TimeSpan.FromSeconds(1) - TimeSpan.FromMicroseconds((Uptime.Nanos - openedAtNanos) / 1000) : TimeSpan.FromSeconds(5);

    /// <param name="real">The parts to imitate.</param>
    /// <param name="limit">The longest that it may take.</param>
    /// <param name="indicative">Whether the real engine reports indicative values.</param>
    /// <param name="openPrinter">Makes a printer like the real one.</param>
    /// <param name="isStopping">Cuts it short.</param>
    /// <returns>False if time ran out while there was still code to compile.</returns>
    public static bool Run(LiveParts real, TimeSpan limit, bool indicative, Func<Stream, IEventOutput>? openPrinter, Func<bool> isStopping)
    {
        // The journal's lock covers this folder too, so anything in it was left by a kill.
        var scratch = real.Journal is null ? null : Path.Combine(real.Journal.State.Folder, "warm-up");
        Remove(scratch);
        if (limit <= TimeSpan.Zero)
        {
            return true;
        }

        var deadline = Uptime.After(limit);
        try
        {
            var setup = EngineSetup.Standard.With(new EngineOptions { Live = true, Indicative = indicative });
            using var journal = scratch is null ? null : EngineJournal.Open(SmallJournal(scratch), setup, _ => { });
            var parts = real with { Engine = journal?.Engine ?? setup.Build(), Journal = journal };
            Rehearse(parts, openPrinter, isOver: () => isStopping() || Uptime.Nanos > deadline);
            return !RuntimeFeature.IsDynamicCodeCompiled || Uptime.Nanos <= deadline;
        }
        finally
        {
            Remove(scratch);
        }
    }

    private static void Remove(string? folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static JournalSettings SmallJournal(string folder) => new(folder)
    {
        Sync = JournalSync.Never,
        SegmentBytes = JournalSettings.MinSegmentBytes,
        KeepBytes = 8 * JournalSettings.MinSegmentBytes,
        BufferBytes = JournalSettings.MinBufferBytes,
        BufferFolder = folder,
    };

    private static void Rehearse(LiveParts like, Func<Stream, IEventOutput>? openPrinter, Func<bool> isOver)
    {
        using var nowhere = File.OpenHandle("/dev/null", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        using var unheard = UnheardSender();
        var (sender, receiver) = UdpReceiver.OpenPair();
        var (market, sending) = (new WarmUpMarket(), new Thread(() => WarmUpMarket.SendUntilRefused(sender)) { IsBackground = true });

        // The made-up market lies days ahead, where the system clock would refuse every packet.
        var feed = like.Feed with
        {
            Channels = [new ChannelSettings(Channel)],
            Mappings = [],
            MaxInstruments = 256,
            GapWaitNanos = 0,
            MaxLeadNanos = Timestamp.MaxLeapNanos,
        };
        var parts = new LiveParts([new FeedSocket(receiver, Channel, FeedLine.A)], feed, like.Engine, like.Journal, like.Placement)
        {
            Source = like.Source is null ? null : market,
            Handler = like.Handler is null && like.Source is null ? null : market,
            Sender = like.Sender is null ? null : new MoldPublisher(unheard, MoldHeader.NewSession(), 1),
            Printer = openPrinter?.Invoke(new StandardStream((int)nowhere.DangerousGetHandle(), "/dev/null")),
            KeepsOutliers = like.KeepsOutliers,
        };

        sending.Start();
        using (receiver)
        using (var stages = new StageChain(parts))
        {
            RunUntilCompiled(stages, isOver);
        }

        sending.Join();
    }

    private static void RunUntilCompiled(StageChain stages, Func<bool> isOver)
    {
        var (clock, compiled, lastCompiled) = (Stopwatch.StartNew(), 0L, TimeSpan.Zero);
        try
        {
            stages.Place();
            stages.Start();
            while ((stages.Parts.Engine.LastSeq < LeastEvents || clock.Elapsed - lastCompiled < Lull) && !isOver() && !stages.Runner.Join(TurnMilliseconds))
            {
                stages.Parts.Journal?.ThrowIfFailed();
                if (JitInfo.GetCompiledMethodCount() is var count && count > compiled)
                {
                    (compiled, lastCompiled) = (count, clock.Elapsed);
                }
            }
        }
        finally
        {
            stages.Runner.TryEnd(Timeout.Infinite);
            stages.PrintRunner.TryEnd(Timeout.Infinite);
        }

        stages.Runner.ThrowIfFailed();
    }

    private static UdpSender UnheardSender()
    {
        var (sender, receiver) = UdpReceiver.OpenPair();
        receiver.Dispose();
        return sender;
    }
}
