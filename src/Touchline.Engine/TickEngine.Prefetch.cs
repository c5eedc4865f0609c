using System.Runtime.CompilerServices;
using Touchline.Engine.Indexing;
using Touchline.Engine.Routing;
using Touchline.Market;

namespace Touchline.Engine;

// Thousands of underlyings outgrow the cache, and a tick would wait for a chain of misses. Followed a link at a time
// across a group of ticks, those chains overlap.
internal sealed partial class TickEngine
{
    private const int GroupLength = 16;

    /// <summary>Fewer than this stay in the cache.</summary>
    private const int ManyUnderlyings = 200;

    /// <summary>Call it before applying each input of a batch, to get ready for those that follow. It changes no result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(ReadOnlySpan<Input> batch, int next)
    {
        if (next % GroupLength == 0 && _underlyings.Length >= ManyUnderlyings)
        {
            Fetch(batch.Slice(next, Math.Min(batch.Length - next, GroupLength)));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Fetch(ReadOnlySpan<Input> coming)
    {
        var (group, count) = (default(Group), 0);
        foreach (ref readonly var input in coming)
        {
            if (input.Kind == InputKind.Tick && _instruments[input.Tick.Instrument] is { Kind: InstrumentKind.Outright } route)
            {
                var value = input.Tick.Price.Nanos + (input.Tick.Kind == TickKind.Quote ? input.Tick.Ask.Nanos : 0);
                group[count++] = (_underlyings[route.Underlying], value);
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

        GC.KeepAlive(this);
    }

    [InlineArray(GroupLength)]
    private struct Group
    {
        private (Underlying, long) _first;
    }
}
