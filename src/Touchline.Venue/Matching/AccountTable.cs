using Touchline.Venue.Books;

namespace Touchline.Venue.Matching;

/// <summary>The accounts, which the host numbers from zero.</summary>
internal sealed class AccountTable(int capacity)
{
    private readonly Account[] _accounts = new Account[capacity];

    public Span<Account> All => _accounts;

    public ref Account this[int account] => ref _accounts[account];

    public bool Contains(int account) => (uint)account < (uint)_accounts.Length;

    /// <summary>The account's group. One that joined none is a group of its own, with a negative number.</summary>
    public int GroupOf(int account) => _accounts[account].Terms.Group is > 0 and var group ? group : ~account;

    public bool AreAffiliated(int account, int other) => GroupOf(account) == GroupOf(other);
}

/// <summary>The host's own checks of an order, such as its collateral.</summary>
internal interface IAccountCheck
{
    /// <summary>
    /// Called after every other check and before anything changes: <see cref="Cause.None"/> means that the order is accepted.
    /// </summary>
    /// <param name="book">The order's book.</param>
    /// <param name="order">A new order, one side of a quote, or the new terms of a replace.</param>
    /// <param name="replaced">The order or quote whose place it takes. Its quantity is zero where there is none.</param>
    Cause Check(Book book, in OrderRequest order, in OrderRequest replaced);
}
