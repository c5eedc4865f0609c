using System.Buffers;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Pipeline.Live;

/// <summary>Makes now what the runtime would allocate on its first use, which for a rare event is in mid-run.</summary>
internal static class FirstUses
{
    private static readonly Lazy<bool> RoomForStatics = new(StaticsTable.MakeRoom);

    /// <summary>Comparing two records makes a comparer for the type of each field.</summary>
    public static object[] Comparers =>
    [
        Comparer<bool>(), Comparer<byte>(), Comparer<short>(), Comparer<ushort>(), Comparer<int>(), Comparer<uint>(), Comparer<long>(), Comparer<DateOnly>(),
        Comparer<Price>(), Comparer<Timestamp>(), Comparer<Symbol>(), Comparer<TickKind>(), Comparer<ContractKind>(), Comparer<Contract>(),
    ];

    public static void Prepare()
    {
        Spelling.Prepare();
        GC.KeepAlive(ReadOnlySequence<byte>.Empty);
        CastCache.Fill();
        _ = RoomForStatics.Value;
        GC.KeepAlive(Comparers);
    }

    private static EqualityComparer<T> Comparer<T>() => EqualityComparer<T>.Default;
}
