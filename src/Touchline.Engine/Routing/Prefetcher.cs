using System.Runtime.CompilerServices;
using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Engine.Routing;

/// <summary>
/// Fetches the memory that the next ticks will need. With thousands of underlyings each tick would wait for a chain of cache misses;
/// following the chains of a group of ticks one link at a time lets the misses overlap.
/// </summary>
internal static class Prefetcher
{
    public const int GroupLength = 16;

    /// <summary>Fewer than this stay in the cache.</summary>
    public const int ManyUnderlyings = 200;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Fetch(ReadOnlySpan<Input> coming, Instruments instruments, Underlying[] underlyings)
    {
        var (group, count) = (default(Group), 0);
        foreach (ref readonly var input in coming)
        {
            if (input.Kind == InputKind.Tick && instruments[input.Tick.Instrument] is { Kind: InstrumentKind.Outright } route)
            {
                var value = input.Tick.Price.Nanos + (input.Tick.Kind == TickKind.Quote ? input.Tick.Ask.Nanos : 0);
                group[count++] = (underlyings[route.Underlying], value);
            }
        }

        ReadOnlySpan<(Underlying Underlying, long Value)> ticks = group[..count];
        foreach (var (underlying, _) in ticks)
        {
            Cache.FetchObject(underlying, lines: 6);
        }

        foreach (var (underlying, _) in ticks)
        {
            Cache.FetchObject(underlying.Window, lines: 4);
        }

        foreach (var (underlying, value) in ticks)
        {
            underlying.Window.FetchEnds(value);
        }

        foreach (var (underlying, value) in ticks)
        {
            underlying.Window.FetchLevels(value);
        }
    }

    [InlineArray(GroupLength)]
    private struct Group
    {
        private (Underlying, long) _first;
    }
}
