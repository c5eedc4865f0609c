using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Gateway.Sequence;

/// <summary>Who is on one side of a trade, and by which order; zero for a block trade.</summary>
internal readonly record struct TradeSide(MemberAccount Account, Side Side, long Order);

/// <summary>
/// Turns orders and trades into the reserves and positions of the contracts that they are cleared in: a book's own contract, or its legs.
/// </summary>
internal sealed class TradeClearing(VenueState state)
{
    /// <summary>The legs of trades at settlement that await their price. Each holds its difference from the settlement price.</summary>
    public List<TradeCaptured> Unpriced { get; } = [];

    /// <summary>Whether an account's funds and limits allow an order, in place of another whose quantity is zero where there is none.</summary>
    public Cause Check(MemberAccount account, ListedBook listed, OrderRequest order, OrderRequest replaced)
    {
        if (listed.Product.Strategy is null)
        {
            return state.House.Check(account, listed.Product, order, replaced);
        }

        // Legs may share a limit, so each is checked with those before it counted, and then all are taken out again.
        var (legs, cause) = (state.Books.LegsOf(listed), Cause.None);
        foreach (var (leg, ratio) in legs)
        {
            cause = cause != Cause.None ? cause : state.House.Check(account, leg.Product, InLeg(order, ratio), InLeg(replaced, ratio));
            Work(account, leg, InLeg(order, ratio) with { Quantity = (order.Quantity - replaced.Quantity) * Math.Abs(ratio) });
        }

        Reserve(account, listed, order with { Quantity = replaced.Quantity - order.Quantity });
        return cause;
    }

    /// <summary>Reserves for some of an order's lots, or releases for a negative number.</summary>
    public void Reserve(MemberOrder order, int quantity) => Reserve(
        state.AccountOf(order), state.Books[order.Terms.Contract],
        new OrderRequest { Side = order.Terms.Side, Price = order.Terms.Price ?? Price.None, Quantity = quantity });

    /// <summary>Books one side of the latest trade. A combination's legs are not booked here: each comes as an event, with its price.</summary>
    public void Clear(TradeSide party, ListedBook listed, Price price, long quantity)
    {
        if (listed.Product.Strategy is null)
        {
            var amount = state.House.Fill(party.Account, listed.Product, party.Side, price, quantity, state.Books.Nfx.Session.TradeDate);
            Post(party, listed, price, quantity, amount);
        }
        else if (listed.Product.Strategy is InstrumentKind.Tas or InstrumentKind.TasSpread)
        {
            // The price is a differential. A spread's first leg clears at settlement, and its second at settlement less the differential.
            var legs = state.Books.LegsOf(listed);
            foreach (var (at, (leg, ratio)) in legs.Index())
            {
                var side = party with { Side = ratio > 0 ? party.Side : party.Side.Opposite() };
                ClearAtSettlement(side, leg, legs.Length == 1 ? price : at == 0 ? default : -price, quantity);
            }
        }
    }

    /// <summary>The report of one side of the latest trade, in a contract that it is cleared in.</summary>
    public TradeCaptured Capture(CaptureKind kind, TradeSide party, ListedBook listed, Price price, long quantity) =>
        new(kind, state.Counts.Trades, party.Account.Name, party.Order, listed.Name, party.Side, price, quantity, state.Books.Nfx.Session.TradeDate);

    /// <summary>A trade whose own date never got a settlement price takes the next one.</summary>
    public void PriceTradesAtSettlement(ListedBook listed, Mark mark)
    {
        Unpriced.FindAll(IsDue).ForEach(trade => PriceAt(mark.Price, trade, listed));
        Unpriced.RemoveAll(IsDue);

        bool IsDue(TradeCaptured trade) => trade.Contract == listed.Name && (mark.IsFinal || trade.TradeDate <= mark.TradeDate);
    }

    private static OrderRequest InLeg(OrderRequest order, int ratio) =>
        order with { Side = ratio > 0 ? order.Side : order.Side.Opposite(), Quantity = order.Quantity * Math.Abs(ratio) };

    private void Reserve(MemberAccount account, ListedBook listed, OrderRequest order)
    {
        foreach (var (leg, ratio) in state.Books.LegsOf(listed))
        {
            Work(account, leg, InLeg(order, ratio));
        }
    }

    private void Work(MemberAccount account, ListedBook leg, OrderRequest order) =>
        state.House.Work(account, leg.Product, order.Side, order.Price, order.Quantity);

    private void ClearAtSettlement(TradeSide party, ListedBook leg, Price differential, long quantity)
    {
        state.House.FillUnpriced(party.Account, leg.Product, party.Side == Side.Buy ? quantity : -quantity);
        Post(party, leg, price: null, quantity, amount: 0);
        var (trade, prices) = (Capture(CaptureKind.AtSettlement, party, leg, differential, quantity), state.Books.Nfx.Instruments[leg.Book].Prices);
        if (prices.SettlementDate == trade.TradeDate)
        {
            PriceAt(prices.FirstSettlement, trade, leg);
        }
        else
        {
            Unpriced.Add(trade);
        }
    }

    private void PriceAt(Price settlement, TradeCaptured trade, ListedBook leg)
    {
        var (price, bought) = (settlement + trade.Price, trade.Side == Side.Buy ? trade.Quantity : -trade.Quantity);
        ClearingHouse.AddLot(state.House.Find(trade.Account)!, leg.Product, new Lot(trade.TradeDate, bought, bought * price.ToDecimal()));
        state.Emit(trade with { Price = price });
    }

    private void Post(TradeSide party, ListedBook listed, Price? price, long quantity, decimal amount)
    {
        var posting = new Posting(party.Account.Name, PostingKind.Trade, amount, party.Account.Cash, party.Account.Variation)
        {
            Contract = listed.Name,
            Price = price,
            Quantity = party.Side == Side.Buy ? quantity : -quantity,
            Position = party.Account.ExposureIn(listed.Product).Net,
            Trade = state.Counts.Trades,
        };
        listed.CountPayment(posting);
        state.Emit(posting);
    }
}
