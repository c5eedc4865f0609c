using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>Opens accounts and changes them, in the clearing house and in both trading systems.</summary>
internal sealed class AccountRegistry(VenueState state)
{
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
        };
        state.Books.Nadex.SetAccount(account.Number, terms);
        state.Books.Nfx.SetAccount(account.Number, terms);
        if (paidIn != 0)
        {
            state.Emit(new Posting(account.Name, PostingKind.Funding, paidIn, account.Cash, account.Variation));
        }

        state.Makers.Watch(account);
    }
}
