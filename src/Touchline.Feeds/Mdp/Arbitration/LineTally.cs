using System.Runtime.CompilerServices;

namespace Touchline.Feeds.Mdp.Arbitration;

/// <summary>Whether one line has carried every packet of one sequence, allowing for copies and for a reordering of up to 64.</summary>
internal struct LineTally
{
    private uint _highest;
    private long _missing;

    /// <summary>Bit n is set while the packet n before the highest is missing.</summary>
    private ulong _holes;

    public readonly bool HasAllUpTo(uint sequence) => _missing == 0 && _highest == sequence;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(uint sequence)
    {
        if (sequence == _highest + 1)
        {
            (_highest, _holes) = (sequence, _holes << 1);
        }
        else
        {
            AddOutOfTurn(sequence);
        }
    }

    private void AddOutOfTurn(uint sequence)
    {
        if (sequence > _highest)
        {
            var step = sequence - _highest;
            _holes = (step < 64 ? (_holes << (int)step) | ((1ul << (int)step) - 1) : ulong.MaxValue) & ~1ul;
            (_highest, _missing) = (sequence, _missing + step - 1);
        }
        else if (_highest - sequence is < 64 and var age && (_holes & (1ul << (int)age)) != 0)
        {
            _holes &= ~(1ul << (int)age);
            _missing--;
        }
    }
}
