using Touchline.Gateway.Sequence;
using Touchline.Market;

namespace Touchline.Gateway.Reports;

/// <summary>The time that a report covers: from its start, up to but not including its end.</summary>
internal readonly record struct Period(Timestamp From, Timestamp Until)
{
    public static Period Always => new(default, Timestamp.MaxValue);

    /// <summary>Refuses a period that ends before the journal's records start.</summary>
    public void RequireAfter(CarriedOver start)
    {
        if (Until <= start.Time)
        {
            throw new InputException("--until", $"retention has removed the records before {start.Time}", "Give a later time.");
        }
    }

    public bool Holds(Timestamp time) => time >= From && time < Until;

    /// <summary>How much of a span lies within it.</summary>
    public long NanosOf(Timestamp from, Timestamp until) => Math.Max(0, Timestamp.Min(until, Until) - Timestamp.Max(from, From));
}
