using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

// The life of a contract: listing, halts, the close, and payment.
internal sealed partial class Floor
{
    private readonly SortedDictionary<string, IndexState> _indexStates = new(StringComparer.Ordinal);
    private string? _closingReason;

    public IReadOnlyDictionary<string, IndexState> IndexStates => _indexStates;

    /// <summary>The NFX contracts that have had their final price, and are not listed again.</summary>
    public SortedSet<string> FinallySettled { get; } = new(StringComparer.Ordinal);

    public static string ReasonForHalt(IndexState state) => state switch
    {
        IndexState.ProcessorSilent => "the tick processor is silent",
        IndexState.Stale => "the index is stale",
        IndexState.Gap => "the index may lack lost data",
        _ => "the index is missing",
    };

    /// <summary>Reports the phase that a book is now in.</summary>
    public void Announce(ListedBook listed)
    {
        Touch(listed);
        Emit(new BookStatus(listed.Name, listed.SecurityId, listed.Book.Phase, ReasonForPhase(listed)));
    }

    private string? ReasonForPhase(ListedBook listed) => listed.Book.Phase switch
    {
        Phase.Expired => _closingReason ?? "expiry",
        Phase.Halted => ReasonForHalt(_indexStates.GetValueOrDefault(listed.Product.Underlying)),
        _ => null,
    };

    private void Operate(Command command)
    {
        switch (command)
        {
            case Enrol enrol:
                Enrol(enrol.Profile);
                break;
            case ListNadex list when Board.Find(list.Product.Name) is null:
                List(list);
                break;
            case ListNfx list:
                List(list);
                break;
            case KnockOut touch when Board.Find(touch.Contract) is { } listed:
                EndTrading(listed, "touch");
                break;
            case PayOut payOut when Board.Find(payOut.Contract) is { } listed:
                Pay(listed, payOut);
                break;
            case Mark mark when Board.Find(mark.Contract) is { } listed:
                Mark(listed, mark);
                break;
            case SetIndexState index:
                _indexStates[index.Underlying] = index.State;
                FollowIndex(index.Underlying, index.State);
                break;
            case SetFastMarket market:
                SetFastMarket(market.Underlying, market.IsFast);
                break;
            case SetOutsideRange range when Board.Find(range.Contract) is { } listed:
                listed.IsOutsideRange = range.IsOutside;
                Touch(listed);
                break;
        }
    }

    private void List(ListNadex list)
    {
        var product = list.Product;
        var terms = new BookTerms(list.Tick) { Lowest = list.Lowest, Highest = list.Highest, Expires = list.Expires };
        var book = Board.Nadex.Open(product.Name, terms) ?? throw NoRoomFor(product);
        var listed = Board.Add(product);
        if (book.Phase == Phase.Open && _indexStates.GetValueOrDefault(product.Underlying) != IndexState.Live)
        {
            Board.Nadex.SetPhase(book, Phase.Halted);
        }
        else
        {
            Announce(listed);
        }
    }

    private void List(ListNfx list)
    {
        if (Board.Find(list.Product.Name) is { } listed)
        {
            House.Amend(listed.Product = list.Product);
            House.HoldersOf(list.Product).ForEach(account => Reporting.Review(account, list.Product));
            return;
        }

        _ = Board.Nfx.Open(list.Product.Name, new ListingChoices(list.LastDay)).Book ?? throw NoRoomFor(list.Product);
        Announce(Board.Add(list.Product));
    }

    private static InputException NoRoomFor(Product product) =>
        new(product.Name, "the venue has no room for another book", "Divide the underlyings among several venues.");

    private void FollowIndex(string underlying, IndexState state)
    {
        foreach (var listed in Board.On(underlying).Where(listed => listed.Product.Exchange == Exchange.Nadex))
        {
            Board.Nadex.SetPhase(listed.Book, state == IndexState.Live ? Phase.Open : Phase.Halted);
        }
    }

    private void EndTrading(ListedBook listed, string? reason)
    {
        _closingReason = reason;
        Board.SystemOf(listed).SetPhase(listed.Book, Phase.Expired);
        _closingReason = null;
    }

    private void Pay(ListedBook listed, PayOut payOut)
    {
        EndTrading(listed, reason: null);
        foreach (var account in House.HoldersOf(listed.Product))
        {
            var held = account.StakeIn(listed.Product).Net;
            Post(account, listed, PostingKind.Payout, House.PayOut(account, listed.Product, payOut.ToLong, payOut.ToShort), payOut.Value, held);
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
            FinallySettled.Add(listed.Name);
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
