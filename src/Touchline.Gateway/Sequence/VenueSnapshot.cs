using System.Buffers;
using Touchline.Market;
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
        LargeTraders.ForEach(state.Reporting.Restore);
        IndexStates.ForEach(state.Contracts.Restore);
        FastMarkets.ForEach(underlying => state.Makers.SetFastMarket(underlying, isFast: true));
        state.Payments.FinallySettled.UnionWith(FinallySettled);
        state.Blotter.Working.ToList().ForEach(order => state.Reserve(order, order.Remaining));
        return state;
    }

    private static byte[] Save(TradingSystem system)
    {
        var bytes = new ArrayBufferWriter<byte>();
        system.Save(bytes);
        return bytes.WrittenSpan.ToArray();
    }
}
