using System.Buffers;
using System.Runtime.CompilerServices;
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
        FillCastCache();

        // Comparing two records makes a comparer for the type of each field.
        GC.KeepAlive(new object[]
        {
            Comparer<bool>(), Comparer<byte>(), Comparer<ushort>(), Comparer<int>(), Comparer<uint>(), Comparer<long>(), Comparer<DateOnly>(),
            Comparer<Price>(), Comparer<Timestamp>(), Comparer<Symbol>(), Comparer<TickKind>(), Comparer<ContractKind>(), Comparer<Contract>(),
        });
    }

    /// <summary>The runtime's cache of casts is an array that doubles up to 4,096 entries, at any moment that the compiler adds one.</summary>
    private static void FillCastCache()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            return;
        }

        var types = new List<Type>();
        foreach (var element in new[] { typeof(byte), typeof(int), typeof(long) })
        {
            for (var rank = 1; rank <= 32; rank++)
            {
                types.Add(element.MakeArrayType(rank));
            }
        }

        types.ForEach(source => types.ForEach(target => source.IsAssignableTo(target)));
    }

    private static EqualityComparer<T> Comparer<T>() => EqualityComparer<T>.Default;
}
