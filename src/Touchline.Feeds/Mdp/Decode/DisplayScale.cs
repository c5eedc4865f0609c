using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>Multiplies prices by a display factor, exactly or not at all.</summary>
internal readonly struct DisplayScale(Price factor)
{
    private readonly long _factor = factor.Nanos;

    /// <summary>The factor's reciprocal where that is whole, as it is for a power of ten; otherwise zero.</summary>
    private readonly long _divisor = factor.Nanos > 0 && Price.Scale % factor.Nanos == 0 ? Price.Scale / factor.Nanos : 0;

    public static Price One => new(Price.Scale);

    /// <summary>No price stays no price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryApply(Price wire, out Price display)
    {
        if (wire.IsNone || _divisor == 1)
        {
            display = wire;
            return wire.IsNone || IsInRange(wire.Nanos);
        }

        display = new Price(Scale(wire));
        return IsInRange(display.Nanos);
    }

    private static bool IsInRange(long nanos) => (ulong)(nanos + Price.MaxValue.Nanos) <= 2 * (ulong)Price.MaxValue.Nanos;

    /// <summary>The product, or a value out of range where it is not exact.</summary>
    private long Scale(Price wire)
    {
        if (wire == Template.Overflow)
        {
            return long.MaxValue;
        }

        if (_divisor != 0)
        {
            return Math.DivRem(wire.Nanos, _divisor) is (var quotient, 0) ? quotient : long.MaxValue;
        }

        var (product, remainder) = Int128.DivRem((Int128)wire.Nanos * _factor, Price.Scale);
        return remainder == 0 ? long.CreateSaturating(product) : long.MaxValue;
    }
}
