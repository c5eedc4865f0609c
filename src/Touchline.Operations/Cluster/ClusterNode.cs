using Touchline.Engine;
using Touchline.Engine.Control;
using Touchline.Journal.Log;
using Touchline.Journal.Replication;
using Touchline.Market;
using Touchline.Operations.Cluster.Following;
using Touchline.Operations.Cluster.Leading;
using Touchline.Operations.Cluster.Log;
using Touchline.Operations.Nats;
using Touchline.Output;
using Touchline.Pipeline;
using Touchline.Pipeline.Mold;
using Touchline.Platform.Linux;

namespace Touchline.Operations.Cluster;

/// <summary>
/// One node of a replicated processor. It aligns its journal with the log, stands by, leads until it is stopped or deposed, and starts over.
/// While it stands by it talks to NATS itself; while it leads, its side process does.
/// </summary>
/// <param name="settings">The cluster.</param>
/// <param name="options">The processor, which must have a journal.</param>
/// <param name="opened">Told of each processor that the node opens.</param>
/// <param name="finish">Waits for the last processor, once the node has been told to stop.</param>
internal sealed class ClusterNode(ClusterSettings settings, LiveOptions options, Action<LiveProcessor> opened, Action<LiveProcessor> finish)
{
    private readonly EngineSetup _setup = new(options.Rules, options.Engine with { Live = true });
    private bool _hasCheckedRules, _bringsOwnRules;

    public void Run(CancellationToken stop)
    {
        Directory.CreateDirectory(settings.Folder);
        for (var warmUp = options.WarmUp; !stop.IsCancellationRequested; warmUp = TimeSpan.Zero)
        {
            try
            {
                Serve(options with { StandsBy = true, WarmUp = warmUp }, stop);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // Stopped before there was a processor.
            }
        }
    }

    private static T Await<T>(Task<T> task) => task.GetAwaiter().GetResult();

    private void Serve(LiveOptions standing, CancellationToken stop)
    {
        using var file = new NodeFile(settings.Folder);
        var known = TakeFolder(file, stop);
        var log = new ReplicatedLog(settings);
        try
        {
            var aligner = new JournalAligner(settings, standing.Journal!, log, file);
            var retries = new RetryPolicy { AttemptLimit = TimeSpan.FromMinutes(1), Meanwhile = "the node cannot join meanwhile" };
            Await(new RetryPolicy { Meanwhile = retries.Meanwhile }.RunAsync(attempt => log.ReadHeadAsync(default, attempt), stop));
            var (alignment, state) = Await(retries.RunAsync(attempt => aligner.AlignAsync(known, attempt), stop));

            using var processor = new LiveProcessor(standing);
            using var stopping = stop.Register(processor.Stop);
            opened(processor);
            processor.Start();
            using (var side = new SideProcessLink(settings, stepDown: processor.Stop))
            {
                if (TryTakeOver(processor, side, log, file, alignment, state, stop) is { } term)
                {
                    log.DisposeAsync().AsTask().Wait(CancellationToken.None);
                    Messages.Note($"node {settings.Node} is leading, in term {term.Term}, from event {term.ReplicatedSeq + 1}.");
                    processor.StartFeed();
                }
                else
                {
                    processor.Stop();
                }

                processor.Wait();
            }

            if (stop.IsCancellationRequested)
            {
                finish(processor);
            }
        }
        finally
        {
            log.DisposeAsync().AsTask().Wait(CancellationToken.None);
        }
    }

    /// <summary>Waits for the side process of a node that was killed, which may still be replicating, and marks the node as joining.</summary>
    private NodeState TakeFolder(NodeFile file, CancellationToken stop)
    {
        for (var limit = Uptime.After(2 * SideProcess.DrainLimit); ; stop.WaitHandle.WaitOne(20))
        {
            stop.ThrowIfCancellationRequested();
            using var free = SideProcess.TryLock(settings.Folder);
            if (free is not null)
            {
                break;
            }

            if (Uptime.Nanos > limit)
            {
                throw new InputException(settings.Folder, "another node is using this journal", "Stop it, or give this one a folder of its own.");
            }
        }

        using var writer = new WriterLock(settings.Folder);
        var (state, name) = (file.Read() ?? default, new Symbol(settings.Node));
        state = state with { Role = NodeRole.Joining, Node = name, NodeId = state.Node == name ? state.NodeId : Random.Shared.NextInt64() };
        file.Write(state);
        File.Delete(SideProcess.HandoverPath(settings.Folder));
        return state;
    }

    /// <summary>Stands by until the node has claimed the lead and used the packets that it held; null where it must stop or start over.</summary>
    private NodeState? TryTakeOver(
        LiveProcessor processor, SideProcessLink side, ReplicatedLog log, NodeFile file, Alignment alignment, NodeState state, CancellationToken stop)
    {
        var journal = processor.Stages.Parts.Journal!;
        try
        {
            using var applier = new EntryApplier(processor, journal);
            using var feed = new ShadowFeed(processor.Stages.Parts.Sockets, processor.Stages.FeedHandler, journal, settings.HeldBytes);
            var standby = new Standby(settings, log, file, applier, feed) { IsReady = () => CheckRules(journal.Engine.Setup, alignment) && side.IsReady };
            if (Await(standby.FollowAsync(alignment, state, stop)) is not { } claimed)
            {
                return null;
            }

            file.Write(claimed with { Role = NodeRole.Leader, ContactAt = WallClock.Now, StandbyHeardAt = default });
            side.Lead();
            (processor.Stages.Parts.Sender as MoldPublisher)?.StartTerm(journal.State.Id, claimed.Term, applier.LastSeq + 1);
            var first = claimed with { ReplicatedSeq = applier.LastSeq };
            BringOwnRules(applier, journal.Engine);
            feed.TakeOver(applier.Apply);
            return first;
        }
        catch (Exception failure) when (failure is OperationCanceledException or IOException && processor.Stages.Runner.IsStopping)
        {
            // Waiting for the processor shows whether it failed.
            return null;
        }
    }

    /// <summary>Once, when the node has first caught up. Later changes come through the log, to every node alike.</summary>
    private bool CheckRules(EngineSetup inForce, Alignment alignment)
    {
        if (!_hasCheckedRules && _setup.Resuming(inForce).ChangesSince(inForce) is [_, ..])
        {
            _bringsOwnRules = settings.BringsNewRules || alignment == Alignment.LogIsEmpty ? true : throw new InputException(
                $"node {settings.Node}",
                $"its rules differ from the cluster's: {_setup.Resuming(inForce).DescribeChangesSince(inForce)}",
                "Give it the cluster's rules, or add --new-rules to bring these in when it takes the lead.");
        }

        // A node that finds another's log where it expected none checks again, against that log's rules.
        _hasCheckedRules = alignment != Alignment.LogIsEmpty;
        return true;
    }

    private void BringOwnRules(EntryApplier applier, TickEngine engine)
    {
        if (_bringsOwnRules)
        {
            var change = _setup.Resuming(engine.Setup).AsDecision(Decision.CurrentUser, $"node {settings.Node} took the lead with these rules", WallClock.Now);
            applier.Apply([.. (change with { Time = engine.Latest ?? default }).ToInputs()]);
        }

        (_hasCheckedRules, _bringsOwnRules) = (true, false);
    }
}
