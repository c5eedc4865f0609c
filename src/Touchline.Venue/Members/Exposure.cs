using Touchline.Market;

namespace Touchline.Venue.Members;

/// <summary>A position in one contract, with the working orders that could change it.</summary>
/// <param name="Net">The contracts held; negative when short.</param>
/// <param name="Buying">The contracts in working buy orders.</param>
/// <param name="Selling">The contracts in working sell orders.</param>
/// <param name="BuyingCost">What the buy orders would cost at their limits.</param>
/// <param name="SellingCost">What the sell orders would cost at their limits.</param>
internal readonly record struct Exposure(long Net, long Buying, long Selling, decimal BuyingCost, decimal SellingCost)
{
    /// <summary>The largest position, long or short, that the working orders could leave.</summary>
    public long Reach => Math.Max(Math.Abs(Net + Buying), Math.Abs(Net - Selling));

    /// <summary>With more working contracts, or fewer where the quantity is negative.</summary>
    public Exposure Working(Product product, Side side, Price price, long quantity) =>
        quantity == 0 ? this
        : side == Side.Buy ? this with { Buying = Buying + quantity, BuyingCost = BuyingCost + (product.Cost(side, price) * quantity) }
        : this with { Selling = Selling + quantity, SellingCost = SellingCost + (product.Cost(side, price) * quantity) };

    /// <summary>
    /// The most cash that any mix of fills could take. A contract that closes another gives back the pair's whole worth, which is more
    /// than either cost. So the worst case is that every order on one side fills, and none on the other.
    /// </summary>
    public decimal Collateral(Product product)
    {
        var buying = BuyingCost - (product.Worth() * Math.Max(-Net, 0));
        var selling = SellingCost - (product.Worth() * Math.Max(Net, 0));
        return Math.Max(0, Math.Max(buying, selling));
    }
}
