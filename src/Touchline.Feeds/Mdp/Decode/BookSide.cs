using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

internal readonly record struct PriceLevel(Price Price, long Size)
{
    public static PriceLevel Empty => new(Price.None, 0);
}

/// <summary>
/// The best bids or offers of one instrument. After a loss it tracks how many levels from the top are certain again: each entry states
/// its level in full, so a busy book heals without a snapshot.
/// </summary>
internal struct BookSide
{
    public const int MaxDepth = 10;

    private const int AllKnown = MaxDepth + 1;

    private int _known;
    private Levels _levels;

    public readonly PriceLevel Top => _levels[0];

    public readonly bool IsTopKnown => _known > 0;

    public readonly bool IsKnown => _known == AllKnown;

    public void Clear()
    {
        ((Span<PriceLevel>)_levels).Fill(PriceLevel.Empty);
        _known = AllKnown;
    }

    public void Forget() => _known = 0;

    /// <summary>Applies an action to a level from 1 to <paramref name="depth"/>, and returns whether it reached the top.</summary>
    public bool Apply(EntryAction action, int level, Price price, long size, int depth)
    {
        if (action == EntryAction.DeleteThru)
        {
            Clear();
            return true;
        }

        if (!TryEdit(action, level, price, size, depth))
        {
            var levels = ((Span<PriceLevel>)_levels)[..depth];
            levels[level..].CopyTo(levels);
            levels[^level..].Fill(PriceLevel.Empty);
        }

        if (!IsKnown)
        {
            Learn(action, level, depth);
        }

        return level == 1 || action == EntryAction.DeleteFrom;
    }

    /// <summary>Adds, changes or deletes one level, and fails for any other action. For so few levels, a loop beats a call to copy them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEdit(EntryAction action, int level, Price price, long size, int depth)
    {
        ref var place = ref _levels[level - 1];
        if (action == EntryAction.New)
        {
            for (ref var to = ref _levels[depth - 1]; Unsafe.IsAddressGreaterThan(ref to, ref place); to = ref Unsafe.Subtract(ref to, 1))
            {
                to = Unsafe.Subtract(ref to, 1);
            }
        }
        else if (action == EntryAction.Delete)
        {
            for (ref var last = ref _levels[depth - 1]; Unsafe.IsAddressLessThan(ref place, ref last); place = ref Unsafe.Add(ref place, 1))
            {
                place = Unsafe.Add(ref place, 1);
            }

            (price, size) = (Price.None, 0);
        }
        else if (action is not (EntryAction.Change or EntryAction.Overlay))
        {
            return false;
        }

        place = new PriceLevel(price, size);
        return true;
    }

    private void Learn(EntryAction action, int level, int depth)
    {
        var known = action switch
        {
            EntryAction.New => level <= _known + 1 ? _known + 1 : _known,
            EntryAction.Delete => level <= _known ? _known - 1 : _known,
            EntryAction.DeleteFrom => Math.Max(_known - level, 0),
            _ => level == _known + 1 ? level : _known,
        };
        _known = known >= depth ? AllKnown : known;
    }

    [InlineArray(MaxDepth)]
    private struct Levels
    {
        private PriceLevel _first;
    }
}
