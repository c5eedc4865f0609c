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

    private Levels _levels;
    private int _known;

    public readonly PriceLevel Top => _levels[0];

    public readonly bool IsTopKnown => _known > 0;

    public void Clear()
    {
        ((Span<PriceLevel>)_levels).Fill(PriceLevel.Empty);
        _known = AllKnown;
    }

    public void Forget() => _known = 0;

    /// <summary>Applies an action to a level from 1 to <paramref name="depth"/>, and returns whether it reached the top.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Apply(EntryAction action, int level, PriceLevel value, int depth)
    {
        var levels = ((Span<PriceLevel>)_levels)[..depth];
        switch (action)
        {
            case EntryAction.New:
                levels[(level - 1)..^1].CopyTo(levels[level..]);
                levels[level - 1] = value;
                break;
            case EntryAction.Delete:
                levels[level..].CopyTo(levels[(level - 1)..]);
                levels[^1] = PriceLevel.Empty;
                break;
            case EntryAction.DeleteThru:
                Clear();
                return true;
            case EntryAction.DeleteFrom:
                levels[level..].CopyTo(levels);
                levels[^level..].Fill(PriceLevel.Empty);
                break;
            default:
                levels[level - 1] = value;
                break;
        }

        if (_known != AllKnown)
        {
            Learn(action, level, depth);
        }

        return level == 1 || action == EntryAction.DeleteFrom;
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
