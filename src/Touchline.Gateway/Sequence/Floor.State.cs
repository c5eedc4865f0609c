using System.Buffers;
using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>The whole floor between two commands.</summary>
internal sealed record SavedFloor(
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
    List<LargeTrader> LargeTraders);

// Snapshots.
internal sealed partial class Floor
{
    public Floor(SavedFloor saved)
        : this()
    {
        (Now, Counts, Board.LastSecurityId) = (saved.Now, saved.Counts, saved.LastSecurityId);
        StartDay();
        Board.Nadex.Load(saved.Nadex);
        Board.Nfx.Load(saved.Nfx);
        saved.Books.ForEach(listed => Board.Restore(listed));
        House.Load(saved.House, name => Board[name].Product);
        saved.Orders.ForEach(Blotter.Put);
        saved.LargeTraders.ForEach(Reporting.Restore);
        saved.IndexStates.ForEach(index => _indexStates[index.Underlying] = index);
        _fastMarkets.UnionWith(saved.FastMarkets);
        FinallySettled.UnionWith(saved.FinallySettled);
        foreach (var order in Blotter.Working)
        {
            Reserve(order, order.Remaining);
        }

        foreach (var maker in House.Accounts.Where(account => account.Profile.Appointments.Count > 0))
        {
            _makers[maker.Number] = maker;
        }
    }

    public SavedFloor Save() => new(
        Now,
        Counts,
        Board.LastSecurityId,
        Save(Board.Nadex),
        Save(Board.Nfx),
        [.. Board.All],
        House.Save(),
        [.. Blotter.All],
        [.. _indexStates.Values],
        [.. _fastMarkets],
        [.. FinallySettled],
        [.. Reporting.Reportable.Values]);

    private static byte[] Save(TradingSystem system)
    {
        var bytes = new ArrayBufferWriter<byte>();
        system.Save(bytes);
        return bytes.WrittenSpan.ToArray();
    }
}
