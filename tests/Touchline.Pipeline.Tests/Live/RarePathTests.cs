using System.Reflection;
using Touchline.Engine;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Pipeline.Embedding;
using Touchline.Pipeline.Live;
using Touchline.Pipeline.Mold;
using Touchline.Pipeline.Recovery;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline.Tests.Live;

/// <summary>A run counts the allocations of the paths that it happens to take. These read every path that a live thread could take.</summary>
public sealed class RarePathTests
{
    private static readonly List<Use> Uses = new CallGraph(
        [
            .. typeof(Worker).Assembly.GetReferencedAssemblies()
                .Where(name => name.Name!.StartsWith("Touchline.", StringComparison.Ordinal))
                .Select(Assembly.Load),
            typeof(Worker).Assembly,
        ],
        IsUsedLive).UsesFrom(
    [
        .. CallGraph.Methods(typeof(Worker), "Work"),
        .. CallGraph.Methods(typeof(Housekeeper), nameof(Housekeeper.Supervise)),
        .. CallGraph.Methods(typeof(Housekeeper), nameof(Housekeeper.Turn)),
        .. CallGraph.Methods(typeof(EngineSnapshot), nameof(EngineSnapshot.Write)),
        .. CallGraph.Methods(typeof(BufferedLog), "Work"),
        .. CallGraph.Methods(typeof(RequestServer), "Serve"),
        .. CallGraph.Methods(typeof(ReplayClient), "Serve"),
        .. CallGraph.Methods(typeof(ReplayClient), "Deliver"),
    ],
    leftOut:
    [
        // Only a change of rules leads here.
        .. CallGraph.Methods(typeof(EngineSetup), nameof(EngineSetup.FromBytes)),
        .. CallGraph.Methods(typeof(RulesInForce), nameof(RulesInForce.Successor)),
        .. CallGraph.Methods(typeof(LiveEngine), "FollowRules"),
    ]);

    [Fact]
    public void Objects_are_made_only_for_a_failure_or_a_channel_that_was_not_configured() => Assert.Equal(
        ["FeedHandler.Add", "FeedHandler.AddUnplanned"],
        Uses.Where(use => use.Made is { } type && !type.IsSubclassOf(typeof(Exception))).Select(use => use.Place).Distinct().Order());

    [Fact]
    public void Every_comparer_is_made_beforehand()
    {
        var needed = Uses.Select(use => use.Called?.DeclaringType).OfType<Type>().Where(type => type.Name.EndsWith("Comparer`1", StringComparison.Ordinal));

        Assert.NotEmpty(needed);
        Assert.All(needed.Distinct(), type => Assert.Contains(FirstUses.Comparers, type.IsInstanceOfType));
    }

    [Fact]
    public void Nothing_searches_or_sorts_with_a_comparer_that_the_runtime_makes_on_first_use() => Assert.Empty(
        from use in Uses
        where use.Called is { DeclaringType: { } type, Name: var name }
            && (type == typeof(Enumerable) || type == typeof(Enum) || name is "Sort"
                || ((type == typeof(Array) || type.Name == "List`1") && name is "IndexOf" or "LastIndexOf" or "BinarySearch" or "Contains" or "Remove"))
        select $"{use.Place} calls {use.Called}");

    /// <summary>Files, the encoder and a journal's readers have sinks of their own.</summary>
    private static bool IsUsedLive(Type type) =>
        type != typeof(WarmUpMarket) && !(type.IsAssignableTo(typeof(IInputSink)) || type.IsAssignableTo(typeof(IEventSink)))
        || type.Namespace is "Touchline.Pipeline.Stages" or "Touchline.Feeds.Mdp" or "Touchline.Engine";
}
