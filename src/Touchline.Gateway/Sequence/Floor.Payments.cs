using Touchline.Market;
using Touchline.Venue.Events;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

// Payouts and variation.
internal sealed partial class Floor
{
    /// <summary>The contracts that have had their final price from the operator. An NFX one is not listed again.</summary>
    public SortedSet<string> FinallySettled { get; } = new(StringComparer.Ordinal);

    private void Settle(ListedBook listed, Mark mark)
    {
        if (mark.IsFinal)
        {
            FinallySettled.Add(listed.Name);
        }

        if (listed.Product.Exchange == Exchange.Nfx)
        {
            Mark(listed, mark);
            return;
        }

        var payout = listed.Product.PayoutAt(mark.Price);
        Pay(listed, mark.Price, payout.LongCents / 100m, payout.ShortCents / 100m);
    }

    private void Pay(ListedBook listed, Price value, decimal toLong, decimal toShort)
    {
        EndTrading(listed, reason: null);
        foreach (var account in House.HoldersOf(listed.Product))
        {
            var held = account.StakeIn(listed.Product).Net;
            Post(account, listed, PostingKind.Payout, House.PayOut(account, listed.Product, toLong, toShort), value, held);
        }

        Board.Remove(listed);
    }

    private void Mark(ListedBook listed, Mark mark)
    {
        listed.LastMark = mark;
        Board.Nfx.Settle(listed.Book, mark.Price, mark.TradeDate);
        if (mark.IsFinal)
        {
            EndTrading(listed, "final settlement");
        }

        foreach (var account in House.HoldersOf(listed.Product))
        {
            if (House.Mark(account, listed.Product, mark.TradeDate, mark.Price, mark.IsFinal) is var (held, variation))
            {
                Post(account, listed, mark.IsFinal ? PostingKind.FinalVariation : PostingKind.Variation, variation, mark.Price, held);
                Reporting.Review(account, listed.Product);
            }
        }

        if (mark.IsFinal)
        {
            Board.Remove(listed);
        }
    }

    private void Post(MemberAccount account, ListedBook listed, PostingKind kind, decimal amount, Price price, long held) =>
        Emit(new Posting(account.Name, kind, amount, account.Cash, account.Variation)
        {
            Contract = listed.Name,
            Price = price,
            Quantity = held,
            Position = account.StakeIn(listed.Product).Net,
        });
}
