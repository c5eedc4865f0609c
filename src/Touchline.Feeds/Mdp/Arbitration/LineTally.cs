using System.Runtime.CompilerServices;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>Whether one line has carried every packet of one sequence, allowing for copies and for a reordering of up to 64.</summary>
internal struct LineTally
{
    private uint _highest;

    /// <summary>The highest packet when one last came out of turn.</summary>
    private uint _mark;

    /// <summary>Bit n is set while the packet n before the mark is missing.</summary>
    private ulong _holes;
    private long _missing;

    public readonly bool HasAllUpTo(uint sequence) => _missing == 0 && _highest == sequence;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAddInTurn(uint sequence)
    {
        if (sequence != _highest + 1)
        {
            return false;
        }

        _highest = sequence;
        return true;
    }

    public void Add(uint sequence)
    {
        (_holes, _mark) = (Shift(_holes, _highest - _mark), _highest);
        if (sequence > _highest)
        {
            var step = sequence - _highest;
            _holes = Shift(_holes, step) | (~Shift(ulong.MaxValue, step) & ~1ul);
            (_highest, _mark, _missing) = (sequence, sequence, _missing + step - 1);
        }
        else if (Shift(1, _highest - sequence) is var bit && (_holes & bit) != 0)
        {
            (_holes, _missing) = (_holes & ~bit, _missing - 1);
        }
    }

    private static ulong Shift(ulong bits, uint places) => places < 64 ? bits << (int)places : 0;
}
