namespace Touchline.Settlement.Options;

/// <summary>SplitMix64. <see cref="Random"/> does not promise that a seed gives the same draw in every version of .NET.</summary>
internal sealed class Lottery(ulong state)
{
    /// <summary>A number from zero up to, but not including, the bound.</summary>
    public long Below(long bound)
    {
        var bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return (long)Math.BigMul(bits ^ (bits >> 31), (ulong)bound, out _);
    }
}
