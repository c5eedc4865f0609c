using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Venue.Members;

namespace Touchline.Gateway;

/// <summary>Applies a command for each account and NFX contract in which the configuration differs from the venue's state.</summary>
internal static class Enrolment
{
    /// <exception cref="InputException">A withdrawal is not covered. Nothing has then changed.</exception>
    public static void EnrolAccounts(this Sequencer sequencer, IReadOnlyList<AccountProfile> profiles)
    {
        var house = sequencer.State.House;
        foreach (var profile in profiles)
        {
            RequireFunds(profile, house.Find(profile.Name));
        }

        // An account that was taken out keeps its money and is paid on its positions, but nobody can trade for it.
        var named = profiles.Select(profile => profile.Name).ToHashSet();
        var takenOut = house.Accounts.Where(account => !named.Contains(account.Name))
            .Select(account => account.Profile with { Member = null, Appointments = [] });
        foreach (var profile in takenOut.Concat(profiles).Where(profile => !IsSame(profile, house.Find(profile.Name)?.Profile)).ToList())
        {
            sequencer.Apply(new Enrol(profile));
        }
    }

    public static void ListNfx(this Sequencer sequencer, IReadOnlyList<ListNfx> listings)
    {
        var state = sequencer.State;
        foreach (var listing in listings.Where(listing => !state.Payments.FinallySettled.Contains(listing.Product.Name)))
        {
            // Limits apply to the legs of a combination, so a combination that is listed has nothing to change.
            if (state.Books.Find(listing.Product.Name)?.Product is not { } known || (known.Strategy is null && known != listing.Product))
            {
                sequencer.Apply(listing with { });
            }
        }
    }

    private static bool IsSame(AccountProfile profile, AccountProfile? known) =>
        known is not null && profile with { Appointments = known.Appointments } == known
            && profile.Appointments.SequenceEqual(known.Appointments);

    private static void RequireFunds(AccountProfile profile, MemberAccount? account)
    {
        var (withdrawal, available) = ((account?.Profile.Funding ?? 0) - profile.Funding, account?.Available ?? 0);
        if (withdrawal > available)
        {
            throw new InputException(
                $"account {profile.Name}",
                $"its deposits and withdrawals would take out ${withdrawal:0.00#######}, and it has ${available:0.00#######} available",
                "Both are running totals: raise 'deposited' or lower 'withdrawn'.");
        }
    }
}
