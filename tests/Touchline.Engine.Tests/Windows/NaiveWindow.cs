using System.Numerics;
using Touchline.Engine.Windows;
using Touchline.Market;

namespace Touchline.Engine.Tests.Windows;

/// <summary>The rule as it is written: keep every sample, choose the window afresh, sort it all.</summary>
internal sealed class NaiveWindow(int minimum, int trimPercent)
{
    public List<Sample> All { get; set; } = [];

    public Timestamp Start { get; set; }

    public List<Sample> Samples()
    {
        var recent = All.FindAll(sample => sample.Time >= Start);
        return recent.Count >= minimum ? recent : [.. All.TakeLast(minimum)];
    }

    public (BigInteger Sum, int Kept) Trim()
    {
        var sorted = Samples().Select(sample => sample.Value).Order().ToArray();
        var cut = sorted.Length * trimPercent / 100;
        var kept = sorted[cut..^cut];
        return (kept.Aggregate(BigInteger.Zero, (sum, value) => sum + value), kept.Length);
    }

    public long Mean(long unit)
    {
        var (sum, kept) = Trim();
        var divisor = (BigInteger)kept * unit;
        var (quotient, remainder) = BigInteger.DivRem(sum, divisor);
        return (long)(2 * BigInteger.Abs(remainder) >= divisor ? quotient + sum.Sign : quotient);
    }
}
