using System.Runtime.InteropServices;

namespace Touchline.Venue.Members;

/// <summary>
/// What each holder has in each class and contract, against the limits. Working orders count as if they could all fill, so no fill
/// passes a limit. An order that takes a holder no further is accepted even beyond one, as after a limit was lowered.
/// </summary>
internal sealed class PositionLimits
{
    private readonly Dictionary<(string Holder, ContractClass Class), Tally> _classes = [];
    private readonly Dictionary<(string Holder, string Contract), Tally> _contracts = [];

    public void Clear()
    {
        _classes.Clear();
        _contracts.Clear();
    }

    public void Count(MemberAccount account, Product product, in Exposure before, in Exposure after)
    {
        Change(_classes, (account.Holder, product.Class()), before, after);
        Change(_contracts, (account.Holder, product.Name), before, after);
    }

    public bool Allow(MemberAccount account, Product product, in Exposure before, in Exposure after)
    {
        var tally = TallyUnderLimit(account, product);
        if (product.Exchange == Exchange.Nadex)
        {
            return IsWithin(tally.Reach, tally.With(before, after).Reach, product.PositionLimit);
        }

        return IsNetWithin(tally, before, after, product.PositionLimit)
            && IsNetWithin(_contracts.GetValueOrDefault((account.Holder, product.Name)), before, after, product.MonthLimit);
    }

    /// <summary>The contracts, long and short alike, that count against a Nadex contract's limit.</summary>
    public long Held(MemberAccount account, Product product) => TallyUnderLimit(account, product).Held;

    /// <summary>A holder's net position in one contract.</summary>
    public long Net(MemberAccount account, Product product) => _contracts.GetValueOrDefault((account.Holder, product.Name)).Net;

    /// <summary>Nadex Rule 4.4(d)(i)(b).</summary>
    public static bool IsPerStrike(MemberAccount account, Product product) =>
        product.MakerLimitIsPerStrike && account.Profile.AppointmentIn(product) is not null;

    private static bool IsWithin(long before, long after, long limit) => limit == 0 || after <= limit || after <= before;

    /// <summary>NFX limits are on the net position, long or short.</summary>
    private static bool IsNetWithin(Tally tally, in Exposure before, in Exposure after, long limit)
    {
        var next = tally.With(before, after);
        return IsWithin(tally.Longest, next.Longest, limit) && IsWithin(tally.Shortest, next.Shortest, limit);
    }

    private static void Change<TKey>(Dictionary<TKey, Tally> tallies, TKey key, in Exposure before, in Exposure after)
        where TKey : notnull
    {
        ref var tally = ref CollectionsMarshal.GetValueRefOrAddDefault(tallies, key, out _);
        tally = tally.With(before, after);
        if (tally == default)
        {
            tallies.Remove(key);
        }
    }

    private Tally TallyUnderLimit(MemberAccount account, Product product) => IsPerStrike(account, product)
        ? _contracts.GetValueOrDefault((account.Holder, product.Name))
        : _classes.GetValueOrDefault((account.Holder, product.Class()));

    private readonly record struct Tally(long Net, long Buying, long Selling, long Held, long Reach)
    {
        public long Longest => Net + Buying;

        public long Shortest => Selling - Net;

        public Tally With(in Exposure before, in Exposure after) => new(
            Net + after.Net - before.Net,
            Buying + after.Buying - before.Buying,
            Selling + after.Selling - before.Selling,
            Held + Math.Abs(after.Net) - Math.Abs(before.Net),
            Reach + after.Reach - before.Reach);
    }
}
