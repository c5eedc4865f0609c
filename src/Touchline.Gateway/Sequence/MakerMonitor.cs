using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>Records how each market maker's quotes stand against Nadex Rule 4.4(a)(iv).</summary>
internal sealed class MakerMonitor(VenueState state)
{
    private readonly SortedSet<string> _fastMarkets = new(StringComparer.Ordinal);
    private readonly SortedDictionary<int, MemberAccount> _makers = [];

    public IReadOnlySet<string> FastMarkets => _fastMarkets;

    /// <summary>Starts to watch an account if it is a market maker. One that no longer is stays, so that the end of its duty is recorded.</summary>
    public void Watch(MemberAccount account)
    {
        if (account.Profile.Appointments.Count > 0 || _makers.ContainsKey(account.Number))
        {
            _makers[account.Number] = account;
            state.Books.All.ToList().ForEach(state.MarkChanged);
        }
    }

    public void SetFastMarket(string underlying, bool isFast)
    {
        _ = isFast ? _fastMarkets.Add(underlying) : _fastMarkets.Remove(underlying);
        state.Books.On(underlying).ToList().ForEach(state.MarkChanged);
    }

    public void Review(ListedBook listed)
    {
        foreach (var maker in _makers.Values)
        {
            var standing = StandingOf(maker, listed);
            if (standing != listed.Standings.GetValueOrDefault(maker.Name))
            {
                listed.Standings[maker.Name] = standing;
                state.Emit(new StandingChange(maker.Name, listed.Name, listed.Product.Class().ToString(), standing));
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
        var orders = state.Blotter.WorkingIn(maker.Name, listed.Name);
        return duty.Judge(
            appointment, orders.ConvertAll(order => new ShownOrder(order.Terms.Side, order.Terms.Price!.Value, order.Remaining)));
    }
}
