using System.Buffers;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Pipeline.Output;

namespace Touchline.Pipeline.Live;

/// <summary>Makes now what the runtime would allocate on its first use, which for a rare event is in mid-run.</summary>
internal static class FirstUses
{
    public static void Prepare()
    {
        Spelling.Prepare();
        GC.KeepAlive(ReadOnlySequence<byte>.Empty);
        CastCache.Fill();

        // Comparing two records makes a comparer for the type of each field.
        GC.KeepAlive(new object[]
        {
            Comparer<bool>(), Comparer<byte>(), Comparer<ushort>(), Comparer<int>(), Comparer<uint>(), Comparer<long>(), Comparer<DateOnly>(),
            Comparer<Price>(), Comparer<Timestamp>(), Comparer<Symbol>(), Comparer<TickKind>(), Comparer<ContractKind>(), Comparer<Contract>(),
        });
    }

    private static EqualityComparer<T> Comparer<T>() => EqualityComparer<T>.Default;
}
