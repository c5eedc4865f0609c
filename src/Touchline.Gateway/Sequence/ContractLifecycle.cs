using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Books;
using Touchline.Venue.Members;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx.Listings;

namespace Touchline.Gateway.Sequence;

/// <summary>Lists contracts, halts and reopens them as their index fails and recovers, and ends their trading.</summary>
internal sealed class ContractLifecycle(VenueState state)
{
    private const int MostCombinations = 2_000;

    private readonly SortedDictionary<string, SetIndexState> _indexStates = new(StringComparer.Ordinal);
    private string? _closingReason;

    public IReadOnlyDictionary<string, SetIndexState> IndexStates => _indexStates;

    public static string ReasonForHalt(IndexState state) => state switch
    {
        IndexState.ProcessorSilent => "the tick processor is silent",
        IndexState.VenueStopped => "the venue has stopped",
        IndexState.Stale => "the index is stale",
        IndexState.Gap => "the index may lack lost data",
        IndexState.Jump => "the index has jumped",
        IndexState.OperatorHalt => "the operator has halted the underlying",
        IndexState.Unreplicated => "the end of a contract is waiting to be replicated",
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
        state.MarkChanged(listed);
        state.Emit(new BookStatus(listed.Name, listed.SecurityId, listed.Book.Phase, ReasonForPhase(listed)));
    }

    public void Apply(SetIndexState index)
    {
        Restore(index);
        state.Books.On(index.Underlying).Where(listed => listed.Product.Exchange == Exchange.Nadex).ToList().ForEach(FollowIndex);
    }

    public void Restore(SetIndexState index) => _indexStates[index.Underlying] = index;

    /// <summary>If the processor's new journal lists a contract again, that journal will settle it.</summary>
    public void List(ListNadex list)
    {
        var isNew = state.Books.Find(list.Product.Name) is null;
        var listed = isNew ? Open(list) : state.Books[list.Product.Name];
        listed.Source = list.Source;
        FollowIndex(listed);
        if (isNew && listed.Book.Phase != Phase.Halted)
        {
            Announce(listed);
        }
    }

    public void List(ListNfx list)
    {
        if (list.Product.Strategy is not null)
        {
            _ = ListWithLegs(list.Product.Name);
            return;
        }

        if (state.Books.Find(list.Product.Name) is { } listed)
        {
            state.House.Amend(listed.Product = list.Product);
            state.House.HoldersOf(list.Product).ForEach(account => state.Reporting.Review(account, list.Product));
            return;
        }

        _ = state.Books.Nfx.Open(list.Product.Name, new ListingChoices(list.LastDay)).Book ?? throw NoRoomFor(list.Product);
        Announce(state.Books.Add(list.Product));
    }

    public void EndTrading(ListedBook listed, string? reason)
    {
        _closingReason = reason;
        state.Books.SystemOf(listed).Phases.SetPhase(listed.Book, Phase.Expired);
        _closingReason = null;
    }

    /// <summary>Lists the combination or book at settlement that a member asks for (NFX Chapter IV, Section 4(a)(viii)).</summary>
    public void Define(DefineCombination define)
    {
        var refusal = state.Books.Find(define.Contract) is not null ? null
            : state.Books.All.Count(listed => listed.Product.Strategy is not null) >= MostCombinations
                ? new Refusal(Cause.Capacity, $"the venue lists at most {MostCombinations} combinations")
            : ListWithLegs(define.Contract);
        state.Emit(new CombinationDefined(define.Member, define.ClientId, define.Contract, refusal));
    }

    /// <summary>A book that the clock has already closed is announced again, so that members learn why they have not been paid.</summary>
    public void Hold(ListedBook listed)
    {
        if (listed.Book.Phase == Phase.Expired)
        {
            state.Emit(new BookStatus(listed.Name, listed.SecurityId, Phase.Expired, "held"));
        }

        EndTrading(listed, "held");
    }

    private static InputException NoRoomFor(Product product) =>
        new(product.Name, "the venue has no room for another book", "Divide the underlyings among several venues.");

    private string? ReasonForPhase(ListedBook listed) => listed.Book.Phase switch
    {
        Phase.Expired => _closingReason ?? "expiry",
        Phase.Halted => ReasonForHalt(_indexStates.GetValueOrDefault(listed.Product.Underlying)?.State ?? IndexState.Missing),
        _ => null,
    };

    private Refusal? ListWithLegs(string name)
    {
        if (NfxProducts.OutrightsOf(name).Find(leg => state.Books.Find(leg) is null) is { } missing)
        {
            return new Refusal(Cause.UnknownContract, $"the venue does not host {missing}");
        }

        // A spread at settlement also opens the books of its two months at settlement.
        var cause = state.Books.Nfx.Open(name).Cause;
        foreach (var book in state.Books.Nfx.Books.All.ToArray().OfType<Book>().Where(book => state.Books.Find(book.Name) is null))
        {
            Announce(state.Books.Add(NfxProducts.Parse(book.Name)));
        }

        return cause == Cause.None ? null : Refusal.Of(cause, Exchange.Nfx);
    }

    private ListedBook Open(ListNadex list)
    {
        var terms = new BookTerms(list.Tick) { Lowest = list.Lowest, Highest = list.Highest, Expires = list.Expires };
        return state.Books.Nadex.Open(list.Product.Name, terms) is null ? throw NoRoomFor(list.Product) : state.Books.Add(list.Product);
    }

    private void FollowIndex(ListedBook listed)
    {
        var isLive = _indexStates.GetValueOrDefault(listed.Product.Underlying)?.State == IndexState.Live && !IsAbandoned(listed);
        state.Books.Nadex.Phases.SetPhase(listed.Book, isLive ? Phase.Open : Phase.Halted);
    }
}
