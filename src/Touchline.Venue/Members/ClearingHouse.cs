using Touchline.Market;

namespace Touchline.Venue.Members;

/// <summary>
/// Every account's money and positions. A Nadex trade moves each side's greatest loss from its cash into <see cref="Held"/>, from which
/// the contract is paid. An NFX trade moves nothing until a settlement price marks it. Methods that move money return the account's gain.
/// </summary>
internal sealed class ClearingHouse
{
    private readonly List<MemberAccount> _accounts = [];
    private readonly Dictionary<string, MemberAccount> _byName = [];
    private readonly PositionLimits _limits = new();

    /// <summary>Indexed by number.</summary>
    public IReadOnlyList<MemberAccount> Accounts => _accounts;

    /// <summary>The dollars that stand behind open Nadex positions.</summary>
    public decimal Held { get; private set; }

    public MemberAccount? Find(string name) => _byName.GetValueOrDefault(name);

    /// <summary>Opens an account or changes its profile. A change of funding is paid in or out.</summary>
    public decimal Enrol(AccountProfile profile)
    {
        var account = Find(profile.Name) ?? Add(profile with { Funding = 0 });
        var (paidIn, holder) = (profile.Funding - account.Profile.Funding, account.Holder);
        (account.Profile, account.Cash) = (profile, account.Cash + paidIn);
        if (account.Holder != holder)
        {
            Recount();
        }

        return paidIn;
    }

    /// <summary>Whether an account may have an order, in place of another whose quantity is zero where there is none.</summary>
    public Cause Check(MemberAccount account, Product product, in OrderRequest order, in OrderRequest replaced)
    {
        var before = account.ExposureIn(product);
        var after = before.Working(product, replaced.Side, replaced.Price, -replaced.Quantity)
            .Working(product, order.Side, order.Price, order.Quantity);
        return PostOnlyDuty.Check(account, product, order.IsPostOnly) is not Cause.None and var cause ? cause
            : !_limits.Allow(account, product, before, after) ? Cause.PositionLimit
            : after.Collateral(product) - before.Collateral(product) > account.Available ? Cause.InsufficientFunds
            : Cause.None;
    }

    /// <summary>Reserves for contracts that start to work, or releases for a negative quantity.</summary>
    public void Work(MemberAccount account, Product product, Side side, Price limit, long quantity) =>
        Set(account, product, account.ExposureIn(product).Working(product, side, limit, quantity));

    /// <summary>One side of a trade. Contracts that close a position are netted at once.</summary>
    public decimal Fill(MemberAccount account, Product product, Side side, Price price, long quantity, DateOnly tradeDate)
    {
        var (exposure, bought) = (account.ExposureIn(product), side == Side.Buy ? quantity : -quantity);
        if (product.Exchange == Exchange.Nfx)
        {
            AddLot(account, product, new Lot(tradeDate, bought, bought * price.ToDecimal()));
        }

        var closed = Math.Clamp(side == Side.Buy ? -exposure.Net : exposure.Net, 0, quantity);
        Set(account, product, exposure with { Net = exposure.Net + bought });
        return Release(account, (product.Worth() * closed) - (product.Cost(side, price) * quantity));
    }

    /// <summary>One side of an NFX trade at settlement. The position counts at once, and <see cref="AddLot"/> gives its price later.</summary>
    public void FillUnpriced(MemberAccount account, Product product, long bought) =>
        Set(account, product, account.ExposureIn(product) with { Net = account.ExposureIn(product).Net + bought });

    /// <summary>Records the price of NFX contracts, from which the next settlement price marks them.</summary>
    public static void AddLot(MemberAccount account, Product product, Lot lot)
    {
        var lots = HoldingOf(account, product).Lots;
        var at = lots.FindLastIndex(each => each.TradeDate <= lot.TradeDate);
        if (at >= 0 && lots[at].TradeDate == lot.TradeDate)
        {
            lots[at] = lot with { Quantity = lots[at].Quantity + lot.Quantity, Basis = lots[at].Basis + lot.Basis };
        }
        else
        {
            lots.Insert(at + 1, lot);
        }
    }

    /// <summary>Ends a Nadex position at the dollars that its settlement gives each long and each short contract.</summary>
    public decimal PayOut(MemberAccount account, Product product, decimal toLong, decimal toShort)
    {
        var exposure = account.ExposureIn(product);
        Set(account, product, exposure with { Net = 0 });
        return Release(account, exposure.Net > 0 ? exposure.Net * toLong : -exposure.Net * toShort);
    }

    /// <summary>
    /// Undoes every trade in a Nadex contract that has no working order: each account gets back what it paid in net, or returns what it
    /// gained by closing. A gain is taken only from available cash, and any shortfall is shared in proportion to the refunds.
    /// </summary>
    /// <returns>Each account that is affected, with the position that it held and its gain.</returns>
    public List<(MemberAccount Account, long Held, decimal Refund)> Void(Product product, IReadOnlyDictionary<string, decimal> netPaid)
    {
        var parties = _accounts.Select(account => (Account: account, Held: account.ExposureIn(product).Net, Due: netPaid.GetValueOrDefault(account.Name)))
            .Where(party => party.Held != 0 || party.Due != 0)
            .Select(party => party with { Due = Math.Max(party.Due, -party.Account.Available) })
            .ToList();
        var claims = parties.Sum(party => Math.Max(party.Due, 0));
        var pool = parties.Sum(party => (Math.Max(party.Held, 0) * product.Worth()) - Math.Min(party.Due, 0));
        return parties.ConvertAll(party =>
        {
            var refund = party.Due;
            if (refund > 0)
            {
                // Whole cents, with the last claim taking what is left.
                refund = party.Due == claims ? pool : Math.Round(pool * party.Due / claims, 2, MidpointRounding.ToZero);
                (pool, claims) = (pool - refund, claims - party.Due);
            }

            Set(party.Account, product, default);
            return (party.Account, party.Held, Release(party.Account, refund));
        });
    }

    /// <summary>
    /// Marks an NFX position, as far as it was traded by a trade date, to that date's price. A final price ends all of it.
    /// </summary>
    /// <returns>The contracts marked and the gain; null where nothing was traded by then.</returns>
    public (long Quantity, decimal Variation)? Mark(MemberAccount account, Product product, DateOnly tradeDate, Price price, bool isFinal)
    {
        var lots = HoldingOf(account, product).Lots;
        var due = lots.TakeWhile(lot => isFinal || lot.TradeDate <= tradeDate).ToList();
        var quantity = due.Sum(lot => lot.Quantity);
        var variation = ((quantity * price.ToDecimal()) - due.Sum(lot => lot.Basis)) * product.Multiplier;
        lots.RemoveRange(0, due.Count);
        if (quantity != 0 && !isFinal)
        {
            lots.Insert(0, new Lot(tradeDate, quantity, quantity * price.ToDecimal()));
        }

        var exposure = account.ExposureIn(product);
        Set(account, product, isFinal ? exposure with { Net = 0 } : exposure);
        account.Variation += variation;
        return due.Count > 0 ? (quantity, variation) : null;
    }

    /// <summary>The accounts with an interest in a contract, by number.</summary>
    public List<MemberAccount> HoldersOf(Product product) => _accounts.FindAll(account => account.Holdings.ContainsKey(product.Name));

    /// <summary>
    /// Whether an account's holder is at the NFX reporting level in any month of a contract, which makes every month reportable.
    /// </summary>
    public bool IsLargeTrader(MemberAccount account, ContractClass contract) => _accounts
        .Where(other => other.Holder == account.Holder)
        .SelectMany(other => other.Holdings.Values, (_, holding) => holding.Product)
        .Any(month =>
            month.Class() == contract && month.ReportingLevel > 0 && Math.Abs(_limits.Net(account, month)) >= month.ReportingLevel);

    /// <summary>Gives a contract new limits.</summary>
    public void Amend(Product product) => HoldersOf(product).ForEach(account => account.Holdings[product.Name].Product = product);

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
                account.Holdings[contract] = new Holding(products(contract)) { Exposure = default(Exposure) with { Net = net }, Lots = lots };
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
                .Select(holding => new SavedHolding(holding.Product.Name, holding.Exposure.Net, [.. holding.Lots])),
        ]);

    private static Holding HoldingOf(MemberAccount account, Product product) =>
        account.Holdings.GetValueOrDefault(product.Name) ?? (account.Holdings[product.Name] = new Holding(product));

    private MemberAccount Add(AccountProfile profile)
    {
        _accounts.Add(_byName[profile.Name] = new MemberAccount(_accounts.Count, profile));
        return _accounts[^1];
    }

    private decimal Release(MemberAccount account, decimal dollars)
    {
        Held -= dollars;
        account.Cash += dollars;
        return dollars;
    }

    private void Set(MemberAccount account, Product product, Exposure exposure)
    {
        var holding = HoldingOf(account, product);
        var before = holding.Exposure;
        holding.Exposure = exposure;
        account.Reserved += exposure.Collateral(product) - before.Collateral(product);
        _limits.Count(account, product, before, exposure);
        if (exposure == default && holding.Lots.Count == 0)
        {
            account.Holdings.Remove(product.Name);
        }

        if (exposure.Net != before.Net && account.Profile.AppointmentIn(product) is not null)
        {
            PostOnlyDuty.Review(account, product, _limits.Held(account, product));
        }
    }

    private void Recount()
    {
        _limits.Clear();
        foreach (var account in _accounts)
        {
            foreach (var holding in account.Holdings.Values)
            {
                _limits.Count(account, holding.Product, default, holding.Exposure);
            }
        }
    }
}
