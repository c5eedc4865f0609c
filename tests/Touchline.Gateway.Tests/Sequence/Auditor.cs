using Touchline.Engine;
using Touchline.Gateway.Sequence;
using Touchline.Venue;

namespace Touchline.Gateway.Tests.Sequence;

/// <summary>
/// Keeps its own books from the engine's events and the fills that members are told of, and compares the venue with them. Its
/// accounts pay the price when they buy and receive it when they sell, and each short contract puts up the contract's whole worth.
/// </summary>
internal sealed class Auditor(VenueState state)
{
    private readonly Dictionary<string, (string Underlying, Contract Terms)> _listed = [];
    private readonly Dictionary<(string Account, string Contract), long> _positions = [];
    private readonly Dictionary<string,
    decimal> _proceeds = RandomMembers.Accounts.ToDictionary(account => account.Name, account => account.Funding);

    public int PositionsPaid { get; private set; }

    public int PaidOnTouch { get; private set; }

    public Dictionary<Cause, int> Refusals { get; } = [];

    public void Hear(in EngineEvent engineEvent, List<Activity> activity)
    {
        Assert.DoesNotContain(activity, each => each is Trade);
        if (engineEvent.Type == EventType.Listed)
        {
            _listed.Add(engineEvent.ContractId!, (engineEvent.Underlying.ToString(), engineEvent.Contract));
        }
        else if (engineEvent.Type == EventType.Touched)
        {
            Assert.Empty(state.Books[engineEvent.ContractId!].Book.Resting());
            Assert.Equal(Phase.Expired, state.Books[engineEvent.ContractId!].Book.Phase);
        }
        else if (engineEvent.Type == EventType.Settled)
        {
            Settle(engineEvent.ContractId!, engineEvent, [.. activity.OfType<Posting>()]);
        }

        Check();
    }

    public void Hear(List<Activity> activity)
    {
        foreach (var report in activity.OfType<OrderReport>())
        {
            var terms = report.Order.Terms;
            if (report.Execution is { } fill)
            {
                var (contract, bought) = (_listed[terms.Contract].Terms, terms.Side == Side.Buy ? fill.Quantity : -fill.Quantity);
                Assert.True(report.Time < contract.Expires);
                _positions[(terms.Account!, terms.Contract)] = _positions.GetValueOrDefault((terms.Account!, terms.Contract)) + bought;
                _proceeds[terms.Account!] -= bought * (fill.Price.ToDecimal() - FloorOf(contract)) * contract.Multiplier;
            }
            else if (report.Change == OrderChange.Rejected)
            {
                Refusals[report.Reason!.Cause] = Refusals.GetValueOrDefault(report.Reason.Cause) + 1;
            }
        }

        Check();
    }

    private static decimal FloorOf(Contract contract) => contract.Kind == ContractKind.Binary ? 0 : contract.Floor.ToDecimal();

    private static decimal WorthOf(Contract contract) =>
        contract.Kind == ContractKind.Binary ? 100 : (contract.Ceiling - contract.Floor).ToDecimal() * contract.Multiplier;

    private void Settle(string contract, EngineEvent settled, List<Posting> postings)
    {
        var holders = _positions.Where(position => position.Key.Contract == contract).ToList();
        Assert.Equal(holders.Count(holder => holder.Value != 0), postings.Count);
        foreach (var ((account, _), net) in holders)
        {
            var due = (net > 0 ? net * settled.LongCents : -net * settled.ShortCents) / 100m;
            Assert.Equal(due, postings.Where(posting => posting.Account == account).Sum(posting => posting.Amount));
            _proceeds[account] += net * settled.LongCents / 100m;
            _positions.Remove((account, contract));
        }

        _listed.Remove(contract);
        PositionsPaid += postings.Count;
        PaidOnTouch += settled.Reason == Reason.Touch ? postings.Count : 0;
    }

    private void Check()
    {
        var backing = RandomMembers.Accounts.ToDictionary(account => account.Name, _ => 0m);
        var held = new Dictionary<(string Holder, string Scope), long>();
        foreach (var ((name, contract), net) in _positions)
        {
            var (account, (underlying, terms)) = (state.House.Find(name)!, _listed[contract]);
            backing[name] += Math.Max(0, -net) * WorthOf(terms);
            if (terms.PositionLimit > 0)
            {
                var scope = (account.Holder, terms.MakerLimitIsPerStrike && account.Profile.Appointments.Count > 0
                    ? contract
                    : $"{underlying}{terms.Kind}");
                Assert.InRange(held[scope] = held.GetValueOrDefault(scope) + Math.Abs(net), 0, terms.PositionLimit);
            }
        }

        foreach (var account in state.House.Accounts)
        {
            Assert.Equal(_proceeds[account.Name] - backing[account.Name], account.Cash);
            Assert.InRange(account.Reserved, 0, account.Cash);
            Assert.True(decimal.IsInteger(account.Cash * 100));
        }

        Assert.Equal(backing.Values.Sum(), state.House.Held);
        Assert.Equal(
            RandomMembers.Accounts.Sum(account => account.Funding), state.House.Accounts.Sum(account => account.Cash) + state.House.Held);
    }
}
