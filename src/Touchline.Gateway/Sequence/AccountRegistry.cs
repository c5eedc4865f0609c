using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>Opens accounts and changes them, in the clearing house and in both trading systems.</summary>
internal sealed class AccountRegistry(VenueState state)
{
    /// <summary>The groups of affiliated accounts, in the order that numbers them.</summary>
    public List<string> Groups { get; } = [];

    public void Enrol(AccountProfile profile)
    {
        if (state.House.Find(profile.Name)?.Profile.Member is { } former && former != profile.Member)
        {
            var orders = state.WorkingOf(former, new OrderScope { Account = profile.Name });
            state.Orders.CancelAll(orders, new Refusal(Cause.MassCancel, "the account is no longer the member's"));
        }

        var paidIn = state.House.Enrol(profile);
        var account = state.House.Find(profile.Name)!;
        var terms = new AccountTerms
        {
            IsMarketMaker = profile.Appointments.Count > 0,
            IsCustomer = profile.IsCustomer,
            Limits = profile.NfxLimits,
            SelfMatch = profile.SelfMatch,
            Group = GroupOf(profile),
            IsEligible = profile.IsEligible,
            Clearer = profile.Clearer is { } clearer ? new Symbol(clearer) : default,
        };
        state.Books.Nadex.SetAccount(account.Number, terms);
        state.Books.Nfx.SetAccount(account.Number, terms);
        if (paidIn != 0)
        {
            state.Emit(new Posting(account.Name, PostingKind.Funding, paidIn, account.Cash, account.Variation));
        }

        state.Makers.Watch(account);
    }

    /// <summary>Customers and firms are numbered apart, since NFX refuses a mixed group even while accounts are being changed one by one.</summary>
    private int GroupOf(AccountProfile profile)
    {
        var key = profile.IsCustomer ? $"customers {profile.Group}" : $"firms {profile.Group}";
        if (profile.Group is not null && !Groups.Contains(key))
        {
            Groups.Add(key);
        }

        return profile.Group is null ? 0 : 1 + Groups.IndexOf(key);
    }
}
