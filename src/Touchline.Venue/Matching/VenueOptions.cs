namespace Touchline.Venue.Matching;

/// <summary>A trading system's capacity, past which it refuses, and how it checks accounts.</summary>
internal sealed record VenueOptions
{
    /// <summary>Working orders, over all books.</summary>
    public int Orders { get; init; } = 1 << 20;

    /// <summary>Books open at once.</summary>
    public int Books { get; init; } = 1 << 16;

    /// <summary>Accounts, which the host numbers from zero.</summary>
    public int Accounts { get; init; } = 1 << 16;

    /// <summary>
    /// How many of the latest NFX trades can be busted, adjusted or averaged, and how many can wait for a settlement price.
    /// </summary>
    public int Trades { get; init; } = 1 << 20;

    /// <summary>Whether an order is its account's alone, and needs the appointment, tags and limits that its exchange asks for.</summary>
    public bool ChecksAccounts { get; init; } = true;

    /// <summary>Days on which NFX is closed, beyond its usual holidays.</summary>
    public IReadOnlyCollection<DateOnly> Holidays { get; init; } = [];

    public IAccountCheck? AccountCheck { get; init; }
}
