using Touchline.Market;

namespace Touchline.Engine.Contracts;

/// <summary>The Settlement Value of one contract. The two sides always add up to its collateral.</summary>
internal readonly record struct Payout(long LongCents, long ShortCents)
{
    private const long BinaryCents = 100_00;
    private const long NanosPerCent = Price.Scale / 100;

    public static Payout Of(in Contract contract, Price value)
    {
        if (contract.Kind == ContractKind.Binary)
        {
            return value > contract.Strike ? new Payout(BinaryCents, 0) : new Payout(0, BinaryCents);
        }

        var range = contract.Ceiling.Nanos - contract.Floor.Nanos;
        var toLong = Cents(Math.Clamp(value.Nanos - contract.Floor.Nanos, 0, range), contract.Multiplier);
        return new Payout(toLong, Cents(range, contract.Multiplier) - toLong);
    }

    private static long Cents(long nanos, int multiplier)
    {
        var (cents, rest) = Math.DivRem(nanos, NanosPerCent);
        return (cents * multiplier) + (((rest * multiplier) + (NanosPerCent / 2)) / NanosPerCent);
    }
}
