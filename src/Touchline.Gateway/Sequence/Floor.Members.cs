using Touchline.Venue.Accounts;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

// Accounts, and market makers' standing.
internal sealed partial class Floor
{
    private readonly SortedSet<string> _fastMarkets = new(StringComparer.Ordinal);
    private readonly SortedDictionary<int, MemberAccount> _makers = [];

    public IReadOnlySet<string> FastMarkets => _fastMarkets;

    private void Enrol(AccountProfile profile)
    {
        if (House.Find(profile.Name)?.Profile.Member is { } former && former != profile.Member)
        {
            var orders = WorkingOf(former, new OrderScope { Account = profile.Name });
            Desk.CancelAll(orders, new Refusal(Cause.MassCancel, "the account is no longer the member's"));
        }

        var paidIn = House.Enrol(profile);
        var account = House.Find(profile.Name)!;
        var terms = new AccountTerms
        {
            IsMarketMaker = profile.Appointments.Count > 0,
            IsCustomer = profile.IsCustomer,
            Limits = profile.NfxLimits,
        };
        Board.Nadex.SetAccount(account.Number, terms);
        Board.Nfx.SetAccount(account.Number, terms);
        if (paidIn != 0)
        {
            Emit(new Posting(account.Name, PostingKind.Funding, paidIn, account.Cash, account.Variation));
        }

        if (terms.IsMarketMaker || _makers.ContainsKey(account.Number))
        {
            _makers[account.Number] = account;
            Board.All.ToList().ForEach(Touch);
        }
    }

    private void SetFastMarket(string underlying, bool isFast)
    {
        _ = isFast ? _fastMarkets.Add(underlying) : _fastMarkets.Remove(underlying);
        Board.On(underlying).ToList().ForEach(Touch);
    }

    private void JudgeMakers(ListedBook listed)
    {
        foreach (var maker in _makers.Values)
        {
            var standing = StandingOf(maker, listed);
            if (standing != listed.Standings.GetValueOrDefault(maker.Name))
            {
                listed.Standings[maker.Name] = standing;
                Emit(new StandingChange(maker.Name, listed.Name, listed.Product.Class().ToString(), standing));
            }
        }
    }

    private Standing StandingOf(MemberAccount maker, ListedBook listed)
    {
        if (listed.Book.Phase != Phase.Open || maker.Profile.AppointmentIn(listed.Product) is not { } appointment)
        {
            return Standing.NoDuty;
        }

        var duty = new QuotingDuty(
            listed.Product, listed.Book.Terms.Tick, _fastMarkets.Contains(listed.Product.Underlying), listed.IsOutsideRange);
        var orders = Blotter.WorkingIn(maker.Name, listed.Name);
        return duty.Judge(
            appointment, orders.ConvertAll(order => new ShownOrder(order.Terms.Side, order.Terms.Price!.Value, order.Remaining)));
    }
}
