namespace Touchline.Benchmarks.Wire;

/// <summary>The traffic that each receiver gets.</summary>
/// <param name="Seconds">How long it lasts, not counting the other receivers' turns.</param>
/// <param name="RateAt">Packets a second, by the seconds since it began.</param>
internal sealed record Load(double Seconds, Func<double, int> RateAt)
{
    public const int UsualRate = 50_000;

    /// <summary>One packet in this many causes an alert.</summary>
    public int PacketsPerTrigger { get; init; } = 1;

    /// <summary>How many samples the windows hold before the first measured packet.</summary>
    public int SamplesHeld { get; init; } = 1000;

    public static Load Steady(double seconds, int rate = UsualRate) => new(seconds, _ => rate);
}
