using Touchline.Market;

namespace Touchline.Settlement.Prices;

/// <summary>An observation, and why it was used or left out.</summary>
internal sealed record WorksheetLine(Observation Observation, bool Used, string Reason);

/// <summary>A settlement price with the working behind it.</summary>
/// <param name="Price">The price, rounded once.</param>
/// <param name="Unrounded">What was rounded.</param>
/// <param name="Observations">The days, hours, or quotes and trades that it rests on.</param>
/// <param name="Working">The observations, the warnings, and how far it reaches.</param>
internal sealed record SettlementPrice(Price Price, Fraction Unrounded, int Observations, Worksheet Working);

/// <summary>What a calculation did with each observation.</summary>
internal sealed class Worksheet
{
    public List<WorksheetLine> Lines { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The last day with a price, where that is before the end of the period.</summary>
    public DateOnly? PartialThrough { get; set; }

    public void Use(Observation observation, string reason) => Lines.Add(new(observation, Used: true, reason));

    public void LeaveOut(IEnumerable<Observation> observations, string reason) =>
        Lines.AddRange(observations.Select(observation => new WorksheetLine(observation, Used: false, reason)));

    /// <summary>The one price of an hour or a day.</summary>
    public static Observation Only(IEnumerable<Observation> prices, string when, string remedy = "") => prices.Take(2).ToList() switch
    {
        [var first, var second] =>
            throw new InputException(
                second.Place, $"a second price for {when}, after the one at {first.Place}", $"Remove one of them.{remedy}"),
        var one => one[0],
    };

    /// <summary>The first few of a list, and how many more there are.</summary>
    public static string Some(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(5)) + (names.Count > 5 ? $" and {names.Count - 5} more" : "");
}
