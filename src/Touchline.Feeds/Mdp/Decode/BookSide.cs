using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

internal readonly record struct PriceLevel(Price Price, long Size)
{
    public static PriceLevel Empty => new(Price.None, 0);
}

/// <summary>
/// The best bids or offers of one instrument. Levels never move: one 64-bit word lists their slots in order. After a loss it counts
/// the levels from the top that entries have stated again, so a busy book recovers without a snapshot (CME's natural refresh).
/// </summary>
internal struct BookSide
{
    public const int MaxDepth = 10;

    private const int AllKnown = MaxDepth + 1;

    /// <summary>The slot of each level as one hexadecimal digit, with the top level last.</summary>
    private ulong _order;
    private int _known;
    private Slots _slots;

    public readonly PriceLevel Top => _slots[(int)_order & 0xF];

    public readonly bool IsTopKnown => _known > 0;

    public readonly bool IsKnown => _known == AllKnown;

    public void Clear()
    {
        ((Span<PriceLevel>)_slots).Fill(PriceLevel.Empty);
        (_order, _known) = (0x98_7654_3210, AllKnown);
    }

    /// <summary>From here on, the slots hold only levels that entries have stated since.</summary>
    public void Forget()
    {
        Clear();
        _known = 0;
    }

    public void AssumeRestEmpty() => _known = AllKnown;

    /// <summary>Applies an action to a level from 1 to <paramref name="depth"/>, and returns whether it reached the top.</summary>
    public bool Apply(EntryAction action, int level, Price price, long size, int depth)
    {
        if (action == EntryAction.DeleteThru)
        {
            Clear();
        }
        else if (action == EntryAction.DeleteFrom)
        {
            for (var deleted = 0; deleted < level; deleted++)
            {
                Apply(EntryAction.Delete, level: 1, price, size, depth);
            }
        }
        else
        {
            _ = TryEdit(action, level, price, size, depth);
            _known = IsKnown ? AllKnown : KnownAfter(action, level, depth);
        }

        return level == 1 || action == EntryAction.DeleteFrom;
    }

    /// <summary>Adds, deletes or replaces one level. For any other action it returns false.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEdit(EntryAction action, int level, Price price, long size, int depth)
    {
        var (digit, lastDigit) = ((4 * level) - 4, (4 * depth) - 4);
        if (action is EntryAction.Change or EntryAction.Overlay)
        {
            _slots[(int)(_order >> digit) & 0xF] = new PriceLevel(price, size);
        }
        else if (action == EntryAction.New)
        {
            // The level that falls off the bottom gives up its slot.
            _slots[MoveSlot(lastDigit, digit)] = new PriceLevel(price, size);
        }
        else if (action == EntryAction.Delete)
        {
            _slots[MoveSlot(digit, lastDigit)] = PriceLevel.Empty;
        }
        else
        {
            return false;
        }

        return true;
    }

    /// <summary>Moves one digit of the order to another place, and returns it. The places are counted in bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int MoveSlot(int from, int to)
    {
        var slot = (_order >> from) & 0xF;
        var without = _order ^ ((_order ^ (_order >> 4)) >> from << from);
        var above = without >> to;
        _order = without ^ ((above ^ ((above << 4) | slot)) << to);
        return (int)slot;
    }

    private readonly int KnownAfter(EntryAction action, int level, int depth)
    {
        var known = action switch
        {
            EntryAction.New => level <= _known + 1 ? _known + 1 : _known,
            EntryAction.Delete => level <= _known ? _known - 1 : _known,
            _ => level == _known + 1 ? level : _known,
        };
        return known >= depth ? AllKnown : known;
    }

    [InlineArray(MaxDepth)]
    private struct Slots
    {
        private PriceLevel _first;
    }
}
