using System.ComponentModel;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Touchline.Market;

/// <summary>A named row of counts. One thread writes it; any may read it.</summary>
internal abstract class Counters(int count)
{
    public Span<long> Values => Array;

    /// <summary>The name of each value in snake case, and what it counts.</summary>
    public abstract IReadOnlyList<(string Name, string Description)> Labels { get; }

    protected long[] Array { get; } = new long[count];
}

/// <summary>A count for each member of an enum that is numbered from zero and labelled with <see cref="DescriptionAttribute"/>.</summary>
internal sealed class Counters<TName>() : Counters(Enum.GetValues<TName>().Length)
    where TName : struct, Enum
{
    public override IReadOnlyList<(string Name, string Description)> Labels =>
    [
        .. Enum.GetNames<TName>().Select(name => (
            JsonNamingPolicy.SnakeCaseLower.ConvertName(name),
            typeof(TName).GetField(name)?.GetCustomAttribute<DescriptionAttribute>()?.Description ?? name)),
    ];

    public ref long this[TName name]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Array[Unsafe.BitCast<TName, int>(name)];
    }
}
