using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>Pays out Nadex contracts, and marks NFX positions to their settlement prices.</summary>
internal sealed class Payments(VenueState state)
{
    /// <summary>The contracts that have had their final price from the operator. An NFX one is not listed again.</summary>
    public SortedSet<string> FinallySettled { get; } = new(StringComparer.Ordinal);

    public void Settle(ListedBook listed, Mark mark)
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

    public void Pay(ListedBook listed, Price value, decimal toLong, decimal toShort)
    {
        state.Contracts.EndTrading(listed, reason: null);
        foreach (var account in state.House.HoldersOf(listed.Product))
        {
            var held = account.ExposureIn(listed.Product).Net;
            Post(account, listed, PostingKind.Payout, state.House.PayOut(account, listed.Product, toLong, toShort), value, held);
        }

        state.Books.Remove(listed);
    }

    public void Refund(ListedBook listed)
    {
        state.Contracts.EndTrading(listed, "void");
        foreach (var (account, held, refund) in state.House.Void(listed.Product, listed.NetPaid))
        {
            Post(account, listed, PostingKind.Refund, refund, price: null, held);
        }

        state.Books.Remove(listed);
    }

    private void Mark(ListedBook listed, Mark mark)
    {
        listed.LastMark = mark;
        state.Books.Nfx.Day.Settle(listed.Book, mark.Price, mark.TradeDate);
        if (mark.IsFinal)
        {
            var dependants = state.Books.WithLeg(listed);
            dependants.Append(listed).ToList().ForEach(book => state.Contracts.EndTrading(book, "final settlement"));
            dependants.ForEach(state.Books.Remove);
        }

        state.Clearing.PriceTradesAtSettlement(listed, mark);
        foreach (var account in state.House.HoldersOf(listed.Product))
        {
            if (state.House.Mark(account, listed.Product, mark.TradeDate, mark.Price, mark.IsFinal) is var (held, variation))
            {
                Post(account, listed, mark.IsFinal ? PostingKind.FinalVariation : PostingKind.Variation, variation, mark.Price, held);
                state.Reporting.Review(account, listed.Product);
            }
        }

        if (mark.IsFinal)
        {
            state.Books.Remove(listed);
        }
    }

    private void Post(MemberAccount account, ListedBook listed, PostingKind kind, decimal amount, Price? price, long held) =>
        state.Emit(new Posting(account.Name, kind, amount, account.Cash, account.Variation)
        {
            Contract = listed.Name,
            Price = price,
            Quantity = held,
            Position = account.ExposureIn(listed.Product).Net,
        });
}
