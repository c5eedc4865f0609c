using Touchline.Market;
using Touchline.Venue.Books;

namespace Touchline.Venue.Nfx;

/// <summary>Pre-trade risk parameters (Chapter IV, Section 7) and the limit on message traffic (Chapter V, Section 17).</summary>
internal static class PreTradeRisk
{
    /// <summary>
    /// The most lots that an order may have and stay short of every limit. What it replaces makes room, and may always shrink.
    /// </summary>
    public static long Room(in Account account, Book book, in OrderRequest replaced)
    {
        var (limits, lots) = (account.Terms.Limits, book.Terms.Lots);
        var working = account.Working - ((long)replaced.Quantity * lots);
        var room = Math.Min(
            Left(limits.Order, 0), Math.Min(Left(limits.Working, working), Left(limits.Daily, working + account.TradedToday)));
        return Math.Max(room / lots, replaced.Quantity);

        static long Left(long limit, long used) => limit == 0 ? long.MaxValue : limit - 1 - used;
    }

    public static bool IsThrottled(in Account account, Timestamp now) =>
        account.Terms.Limits.MessagesPerSecond is > 0 and var most && account.Second == now.UnixSeconds && account.Messages >= most;

    public static void CountMessage(ref Account account, Timestamp now) =>
        (account.Second, account.Messages) = (now.UnixSeconds, account.Second == now.UnixSeconds ? account.Messages + 1 : 1);
}
