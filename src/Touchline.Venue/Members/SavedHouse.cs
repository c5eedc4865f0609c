namespace Touchline.Venue.Members;

/// <summary>The clearing house without its working orders, which their owner gives back through <see cref="ClearingHouse.Work"/>.</summary>
internal sealed record SavedHouse(decimal Held, List<SavedAccount> Accounts);

internal sealed record SavedAccount(
    AccountProfile Profile, decimal Cash, decimal Variation, List<string> Released, List<SavedHolding> Holdings);

internal sealed record SavedHolding(string Contract, long Net, List<Lot> Lots);
