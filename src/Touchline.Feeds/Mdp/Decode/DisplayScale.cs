using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>Multiplies prices by a display factor, exactly or not at all.</summary>
internal readonly struct DisplayScale(Price factor)
{
    private const long Largest = Price.Scale * Price.Scale;

    private readonly long _factor = factor.Nanos;

    /// <summary>The factor's reciprocal where that is whole, as it is for a power of ten; otherwise zero.</summary>
    private readonly long _divisor = factor.Nanos > 0 && Price.Scale % factor.Nanos == 0 ? Price.Scale / factor.Nanos : 0;

    public static Price One => new(Price.Scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsUsable(Price display) => (ulong)(display.Nanos + Largest) <= 2 * Largest || display.Nanos == long.MinValue;

    /// <summary>The product, or a price that is not usable where that is inexact. No price stays no price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Price Apply(Price wire) => _divisor == 1 ? wire : Multiply(wire);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Price Multiply(Price wire)
    {
        if (wire.IsNone || wire == Template.Overflow)
        {
            return wire;
        }

        return _divisor == 0 ? MultiplyWide(wire) : Math.DivRem(wire.Nanos, _divisor) is (var quotient, 0) ? new Price(quotient) : Template.Overflow;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Price MultiplyWide(Price wire)
    {
        var (product, remainder) = Int128.DivRem((Int128)wire.Nanos * _factor, Price.Scale);
        return remainder == 0 && Int128.Abs(product) <= Largest ? new Price((long)product) : Template.Overflow;
    }
}
