using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>The holders who are at an NFX contract's reporting level.</summary>
internal sealed class LargeTraders(VenueState state)
{
    public SortedDictionary<string, LargeTrader> Reportable { get; } = new(StringComparer.Ordinal);

    public bool Holds(MemberAccount account, Product product) => Reportable.ContainsKey(KeyOf(account.Holder, product.Underlying));

    public void Restore(LargeTrader trader) => Reportable[KeyOf(trader.Holder, trader.Contract)] = trader;

    /// <summary>An account's position, or the level, has changed.</summary>
    public void Review(MemberAccount account, Product product)
    {
        var was = Holds(account, product);
        if ((was || product.ReportingLevel > 0) && state.House.IsLargeTrader(account, product.Class()) != was)
        {
            var change = new LargeTrader(account.Holder, product.Underlying, IsReportable: !was);
            if (!Reportable.Remove(KeyOf(change.Holder, change.Contract)))
            {
                Restore(change);
            }

            state.Emit(change);
        }
    }

    private static string KeyOf(string holder, string contract) => $"{holder} {contract}";
}
