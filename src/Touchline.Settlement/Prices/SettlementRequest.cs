using NodaTime;
using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;

namespace Touchline.Settlement.Prices;

/// <summary>
/// A published price. A daily one is stamped with midnight UTC of its date, and one of power with the start of its interval.
/// </summary>
/// <param name="Time">When it holds.</param>
/// <param name="Price">The price.</param>
/// <param name="Place">Where it was read, for messages.</param>
/// <param name="Delivery">The delivery month that it prices, where the series holds several.</param>
internal sealed record Observation(Timestamp Time, Price Price, string Place, YearMonth? Delivery = null)
{
    public DateOnly Day => Time.UtcDate;
}

/// <summary>The prices of one leg, and what to call them in messages.</summary>
internal sealed record PriceSeries(string Name, IReadOnlyList<Observation> Prices);

/// <summary>The contract month to settle, with the facts that the rulebook leaves to others.</summary>
internal sealed record SettlementRequest(ContractMonth Month)
{
    public NfxContract Contract => Month.Contract;

    /// <summary>Whether the prices may stop before the period does.</summary>
    public bool Partial { get; init; }

    /// <summary>For freight, how many of the month's last index days are averaged; null for all.</summary>
    public int? LastDays { get; init; }

    /// <summary>The days on which the ICE legs' front months expire, in the order of the legs. Without one, the prices show it.</summary>
    public IReadOnlyList<DateOnly> Expiries { get; init; } = [];

    /// <summary>The day of a Treasury's daily price, or of an early exercise.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>The step to which the result is rounded, where it is not the tick.</summary>
    public Price? Step { get; init; }

    public Halves? Halves { get; init; }
}
