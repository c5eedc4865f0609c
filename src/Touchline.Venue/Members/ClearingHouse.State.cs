namespace Touchline.Venue.Members;

/// <summary>The clearing house without its working orders, which their owner gives back through <see cref="ClearingHouse.Work"/>.</summary>
internal sealed record SavedHouse(decimal Held, List<SavedAccount> Accounts);

internal sealed record SavedAccount(
    AccountProfile Profile, decimal Cash, decimal Variation, List<string> Released, List<SavedHolding> Holdings);

internal sealed record SavedHolding(string Contract, long Net, List<Lot> Lots);

// Snapshots.
internal sealed partial class ClearingHouse
{
    public SavedHouse Save() => new(Held, _accounts.ConvertAll(Save));

    /// <summary>Fills a new clearing house.</summary>
    public void Load(SavedHouse saved, Func<string, Product> products)
    {
        Held = saved.Held;
        foreach (var each in saved.Accounts)
        {
            var account = Add(each.Profile);
            (account.Cash, account.Variation) = (each.Cash, each.Variation);
            account.Released.UnionWith(each.Released);
            foreach (var (contract, net, lots) in each.Holdings)
            {
                account.Holdings[contract] = new Holding(products(contract)) { Stake = default(Stake) with { Net = net }, Lots = lots };
            }
        }

        Recount();
    }

    private static SavedAccount Save(MemberAccount account) => new(
        account.Profile,
        account.Cash,
        account.Variation,
        [.. account.Released.Order(StringComparer.Ordinal)],
        [
            .. account.Holdings.Values
                .OrderBy(holding => holding.Product.Name, StringComparer.Ordinal)
                .Select(holding => new SavedHolding(holding.Product.Name, holding.Stake.Net, [.. holding.Lots])),
        ]);
}
