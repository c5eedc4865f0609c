using Touchline.Market;

namespace Touchline.Engine.Catalog;

/// <summary>All that the rules say of one underlying.</summary>
/// <param name="Name">Such as <c>CL</c> or <c>EUR/USD</c>.</param>
/// <param name="Index">How its index value is made.</param>
/// <param name="Months">Its delivery months; null unless it is a future.</param>
/// <param name="Series">What it lists on a schedule.</param>
/// <param name="OneOffs">What it lists once, in order of opening.</param>
internal sealed record UnderlyingRules(string Name, IndexMethod Index, MonthRule? Months, Series[] Series, OneOff[] OneOffs)
{
    public required TradingCalendar Calendar { get; init; }

    /// <summary>The first date for which a source gives its index method; null where the rules do not say.</summary>
    public DateOnly? MethodKnownSince { get; init; }

    /// <summary>Whether its index carries on from Friday's end to Sunday's start.</summary>
    public bool PublishesAtWeekends { get; init; }

    public DoubtLimits Doubt { get; init; }
}

/// <summary>When a value is flagged as a jump, and which gaps leave a bracket out of doubt.</summary>
/// <param name="Jump">The furthest that a sample may lie from the last trusted value; zero for no bound.</param>
/// <param name="GapSeconds">The longest gap that is tolerated; zero for none.</param>
/// <param name="GapDistance">During such a gap, a bracket stays out of doubt while the value is further than this from both barriers.</param>
internal readonly record struct DoubtLimits(Price Jump, int GapSeconds, Price GapDistance);

/// <summary>A contract at given levels.</summary>
/// <param name="Opens">When it lists; null for the first index value.</param>
/// <param name="Contract">Its terms.</param>
/// <param name="RelistStep">The step of the bracket that replaces it when touched; zero for none.</param>
internal readonly record struct OneOff(Timestamp? Opens, Contract Contract, Price RelistStep);

internal enum SampleKind
{
    Trade,
    Midpoint,
}

/// <summary>The trimmed mean of Rule 12.6.2(l) and its like.</summary>
/// <param name="Sample">What is averaged.</param>
/// <param name="MaxSpread">The widest quote that gives a midpoint.</param>
/// <param name="Seconds">The length of the window; zero to take the last N samples always.</param>
/// <param name="Samples">The rule's N.</param>
/// <param name="CutPercent">The share cut from each end, rounded down.</param>
/// <param name="Decimals">What the mean is rounded to.</param>
internal sealed record IndexMethod(SampleKind Sample, Price MaxSpread, int Seconds, int Samples, int CutPercent, byte Decimals)
{
    /// <summary>The last decimal of a value.</summary>
    public Price Step => new(Digits.PowerOfTen(Price.MaxDecimals - Decimals));

    /// <summary>A midpoint is kept as bid plus offer, which is twice its price and always exact.</summary>
    public int SampleScale => Sample == SampleKind.Midpoint ? 2 : 1;
}
