namespace Touchline.Venue.Members;

/// <summary>An account's money and positions. Only the <see cref="ClearingHouse"/> changes them.</summary>
/// <param name="number">Its number in the trading systems.</param>
/// <param name="profile">What the operator says of it.</param>
internal sealed class MemberAccount(int number, AccountProfile profile)
{
    public int Number => number;

    public AccountProfile Profile { get; set; } = profile;

    public string Name => Profile.Name;

    public string Holder => Profile.Holder ?? Name;

    /// <summary>Dollars that stand behind no position. It is never negative.</summary>
    public decimal Cash { get; set; }

    /// <summary>The part of <see cref="Cash"/> that working orders could take.</summary>
    public decimal Reserved { get; set; }

    public decimal Available => Cash - Reserved;

    /// <summary>NFX gains less losses. It is kept apart from <see cref="Cash"/>, so that a loss cannot eat Nadex collateral.</summary>
    public decimal Variation { get; set; }

    /// <summary>By contract. One with no position, no working order and nothing to mark is removed.</summary>
    public Dictionary<string, Holding> Holdings { get; } = [];

    /// <summary>The classes and strikes in which a market maker is free of its post-only duty.</summary>
    public HashSet<string> Released { get; } = [];

    public Exposure ExposureIn(Product product) => Holdings.GetValueOrDefault(product.Name)?.Exposure ?? default;
}

/// <summary>An account's interest in one contract.</summary>
internal sealed class Holding(Product product)
{
    public Product Product { get; set; } = product;

    public Exposure Exposure { get; set; }

    /// <summary>An NFX position at the prices that it was last marked or traded at, with a lot for each trade date.</summary>
    public List<Lot> Lots { get; init; } = [];
}

/// <summary>Contracts, negative when sold, and the sum of their prices.</summary>
internal readonly record struct Lot(DateOnly TradeDate, long Quantity, decimal Basis);
