using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Members;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx.Listings;

namespace Touchline.Gateway.Sequence;

// The life of a contract: listing, halts and the close.
internal sealed partial class Floor
{
    private readonly SortedDictionary<string, SetIndexState> _indexStates = new(StringComparer.Ordinal);
    private string? _closingReason;

    public IReadOnlyDictionary<string, SetIndexState> IndexStates => _indexStates;

    public static string ReasonForHalt(IndexState state) => state switch
    {
        IndexState.ProcessorSilent => "the tick processor is silent",
        IndexState.VenueStopped => "the venue has stopped",
        IndexState.Stale => "the index is stale",
        IndexState.Gap => "the index may lack lost data",
        IndexState.Live => "the tick processor has a new journal, which lacks the contract",
        _ => "the index is missing",
    };

    /// <summary>
    /// Whether a Nadex contract's index now comes from another journal than the one that listed it, so that nobody will settle it.
    /// </summary>
    public bool IsAbandoned(ListedBook listed) =>
        listed.Product.Exchange == Exchange.Nadex && _indexStates.GetValueOrDefault(listed.Product.Underlying) is { } index
            && index.Source != listed.Source;

    /// <summary>Reports the phase that a book is now in.</summary>
    public void Announce(ListedBook listed)
    {
        Touch(listed);
        Emit(new BookStatus(listed.Name, listed.SecurityId, listed.Book.Phase, ReasonForPhase(listed)));
    }

    private string? ReasonForPhase(ListedBook listed) => listed.Book.Phase switch
    {
        Phase.Expired => _closingReason ?? "expiry",
        Phase.Halted => ReasonForHalt(_indexStates.GetValueOrDefault(listed.Product.Underlying)?.State ?? IndexState.Missing),
        _ => null,
    };

    private void Operate(Command command)
    {
        switch (command)
        {
            case Enrol enrol:
                Enrol(enrol.Profile);
                break;
            case ListNadex list:
                List(list);
                break;
            case ListNfx list:
                List(list);
                break;
            case KnockOut touch when Board.Find(touch.Contract) is { } listed:
                EndTrading(listed, "touch");
                break;
            case PayOut payOut when Board.Find(payOut.Contract) is { } listed:
                Pay(listed, payOut.Value, payOut.ToLong, payOut.ToShort);
                break;
            case Mark mark when Board.Find(mark.Contract) is { } listed:
                Settle(listed, mark);
                break;
            case SetIndexState index:
                _indexStates[index.Underlying] = index;
                Board.On(index.Underlying).Where(listed => listed.Product.Exchange == Exchange.Nadex).ToList().ForEach(FollowIndex);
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

    /// <summary>A contract that a new journal lists again passes to that journal.</summary>
    private void List(ListNadex list)
    {
        var isNew = Board.Find(list.Product.Name) is null;
        var listed = isNew ? Open(list) : Board[list.Product.Name];
        listed.Source = list.Source;
        FollowIndex(listed);
        if (isNew && listed.Book.Phase != Phase.Halted)
        {
            Announce(listed);
        }
    }

    private ListedBook Open(ListNadex list)
    {
        var terms = new BookTerms(list.Tick) { Lowest = list.Lowest, Highest = list.Highest, Expires = list.Expires };
        return Board.Nadex.Open(list.Product.Name, terms) is null ? throw NoRoomFor(list.Product) : Board.Add(list.Product);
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

    private void FollowIndex(ListedBook listed)
    {
        var isWatched = _indexStates.GetValueOrDefault(listed.Product.Underlying)?.State == IndexState.Live && !IsAbandoned(listed);
        Board.Nadex.SetPhase(listed.Book, isWatched ? Phase.Open : Phase.Halted);
    }

    private void EndTrading(ListedBook listed, string? reason)
    {
        _closingReason = reason;
        Board.SystemOf(listed).SetPhase(listed.Book, Phase.Expired);
        _closingReason = null;
    }
}
