using System.Buffers;
using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Matching;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>The venue's whole state between two commands. Snapshots store the names of its members.</summary>
internal sealed record VenueSnapshot(
    Timestamp Now,
    Counts Counts,
    int LastSecurityId,
    byte[] Nadex,
    byte[] Nfx,
    List<ListedBook> Books,
    SavedHouse House,
    List<MemberOrder> Orders,
    List<SetIndexState> IndexStates,
    List<string> FastMarkets,
    List<string> FinallySettled,
    List<LargeTrader> LargeTraders)
{
    // A snapshot of version 1 has none of these.
    public List<UsedName> UsedNames { get; set; } = [];

    public List<string> Groups { get; set; } = [];

    public List<TradeCaptured> Unpriced { get; set; } = [];

    public List<ReportBlock> Blocks { get; set; } = [];

    public static VenueSnapshot Of(VenueState state) => new(
        state.Now,
        state.Counts,
        state.Books.LastSecurityId,
        Save(state.Books.Nadex),
        Save(state.Books.Nfx),
        [.. state.Books.All],
        state.House.Save(),
        [.. state.Blotter.All],
        [.. state.Contracts.IndexStates.Values],
        [.. state.Makers.FastMarkets],
        [.. state.Payments.FinallySettled],
        [.. state.Reporting.Reportable.Values])
    {
        UsedNames = [.. state.Blotter.UsedNames],
        Groups = state.Accounts.Groups,
        Unpriced = state.Clearing.Unpriced,
        Blocks = [.. state.Blocks.Waiting],
    };

    public VenueState Restore()
    {
        var state = new VenueState { Counts = Counts };
        state.StartDay(Now);
        state.Books.LastSecurityId = LastSecurityId;
        state.Books.Nadex.Load(Nadex);
        state.Books.Nfx.Load(Nfx);
        Books.ForEach(listed => state.Books.Restore(listed));
        state.House.Load(House, name => state.Books[name].Product);
        state.House.Accounts.ToList().ForEach(state.Makers.Watch);
        Orders.ForEach(state.Blotter.Put);
        UsedNames.ForEach(state.Blotter.Remember);
        state.Accounts.Groups.AddRange(Groups);
        state.Clearing.Unpriced.AddRange(Unpriced);
        Blocks.ForEach(state.Blocks.Keep);
        LargeTraders.ForEach(state.Reporting.Restore);
        IndexStates.ForEach(state.Contracts.Restore);
        FastMarkets.ForEach(underlying => state.Makers.SetFastMarket(underlying, isFast: true));
        state.Payments.FinallySettled.UnionWith(FinallySettled);
        state.Blotter.Working.ToList().ForEach(order => state.Clearing.Reserve(order, order.Remaining));
        return state;
    }

    /// <summary>What reports need to know of the records before this snapshot.</summary>
    public List<Entry> OpeningEntries()
    {
        List<Entry> entries =
        [
            .. House.Accounts.Select(account => new Enrol(account.Profile)),
            .. Books.Where(listed => listed.Product.Exchange == Exchange.Nfx).Select(listed => new ListNfx(listed.Product, null)),
            .. House.Accounts.Select(account => new CarriedOver(
                account.Profile.Name, account.Cash, account.Variation,
                account.Holdings.Where(each => each.Net != 0).ToDictionary(each => each.Contract, each => each.Net))),
            .. Books.SelectMany(listed =>
                listed.Standings.Select(each => new StandingChange(each.Key, listed.Name, listed.Product.Class().ToString(), each.Value))),
            .. LargeTraders,
        ];
        entries.ForEach(entry => entry.Time = Now);
        return entries;
    }

    private static byte[] Save(TradingSystem system)
    {
        var bytes = new ArrayBufferWriter<byte>();
        system.Save(bytes);
        return bytes.WrittenSpan.ToArray();
    }
}
