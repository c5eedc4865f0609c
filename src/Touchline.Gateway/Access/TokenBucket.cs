using Touchline.Market;

namespace Touchline.Gateway.Access;

/// <summary>A bucket that refills at a steady rate up to a burst, and can be overdrawn.</summary>
internal sealed class TokenBucket(double perSecond, double burst)
{
    private double _spent;
    private long _atNanos;

    public bool IsOverdrawn => _spent > burst;

    /// <summary>Whether it is overdrawn by a whole burst.</summary>
    public bool IsExhausted => _spent > 2 * burst;

    public void Spend(double amount, long nowNanos)
    {
        _spent = Math.Max(0, _spent - (perSecond * (nowNanos - _atNanos) / Timestamp.NanosPerSecond)) + amount;
        _atNanos = nowNanos;
    }
}
