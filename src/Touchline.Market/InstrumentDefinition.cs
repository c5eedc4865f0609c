using System.Runtime.InteropServices;

namespace Touchline.Market;

/// <summary>Names the instrument behind a number, from now until the number is defined again. 48 bytes.</summary>
/// <param name="Instrument">The number that its ticks carry, from 0 to under <see cref="MaxInstruments"/>.</param>
/// <param name="SecurityId">The exchange's own id; zero in a tick file.</param>
/// <param name="Symbol">Such as <c>EUR/USD</c>, <c>CLM0</c> or <c>CLM0-CLN0</c>; the security id in digits where nothing names it.</param>
/// <param name="Expiry">The end of trading; the default where it is unknown.</param>
/// <param name="DisplayFactor">What the feed multiplied its prices by. Ticks are already scaled.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct InstrumentDefinition(int Instrument, int SecurityId, Symbol Symbol, Timestamp Expiry, Price DisplayFactor)
{
    public const int MaxInstruments = 1 << 18;

    public InstrumentDefinition(int instrument, Symbol symbol)
        : this(instrument, SecurityId: 0, symbol, Expiry: default, new Price(Price.Scale))
    {
    }
}
