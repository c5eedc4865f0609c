using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Matching;
using Touchline.Venue.Members;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx;

namespace Touchline.Gateway.Sequence;

/// <summary>The two trading systems, and the contracts that are listed on them.</summary>
internal sealed class ListedBooks
{
    private readonly SortedDictionary<int, ListedBook> _bySecurityId = [];
    private readonly Dictionary<string, ListedBook> _byName = [];
    private readonly Dictionary<string, List<ListedBook>> _byUnderlying = [];

    public ListedBooks(VenueState state)
    {
        var (nadex, nfx) = (new EventRecorder(state, Exchange.Nadex), new EventRecorder(state, Exchange.Nfx));
        Nadex = new NadexSystem(nadex, new VenueOptions { AccountCheck = nadex });

        // No trade is reviewed, so this only bounds the trades that wait for a settlement price.
        Nfx = new NfxSystem(nfx, new VenueOptions { AccountCheck = nfx, Trades = 16_384 });
    }

    public NadexSystem Nadex { get; }

    public NfxSystem Nfx { get; }

    public int LastSecurityId { get; set; }

    /// <summary>In order of listing.</summary>
    public IReadOnlyCollection<ListedBook> All => _bySecurityId.Values;

    public TradingSystem this[Exchange exchange] => exchange == Exchange.Nadex ? Nadex : Nfx;

    public ListedBook this[string name] => _byName[name];

    public ListedBook? Find(string name) => _byName.GetValueOrDefault(name);

    /// <summary>The Nadex contracts on an underlying, or the months of an NFX contract, in order of listing.</summary>
    public IReadOnlyList<ListedBook> On(string underlying) => _byUnderlying.GetValueOrDefault(underlying) ?? [];

    public TradingSystem SystemOf(ListedBook listed) => this[listed.Product.Exchange];

    /// <summary>The contracts that one lot of a book buys, or sells where the ratio is negative. Without legs, that is its own.</summary>
    public (ListedBook Leg, int Ratio)[] LegsOf(ListedBook listed) => listed.Product.Strategy is null
        ? [(listed, 1)]
        : Array.ConvertAll(Nfx.Instruments[listed.Book].Legs.ToArray(), leg => (this[Nfx.Books.Find(leg.Book)!.Name], leg.Ratio));

    /// <summary>The books that have an NFX contract as a leg.</summary>
    public List<ListedBook> WithLeg(ListedBook leg) =>
        [.. All.Where(listed => listed.Product.Strategy is not null && Nfx.Instruments[listed.Book].HasLeg(leg.Book))];

    public void Advance(Timestamp time)
    {
        Nadex.Phases.Advance(time);
        Nfx.Phases.Advance(time);
    }

    /// <summary>Lists a book that its system has opened.</summary>
    public ListedBook Add(Product product) => Restore(new ListedBook(++LastSecurityId, product));

    public ListedBook Restore(ListedBook listed)
    {
        listed.Book = SystemOf(listed).Books.Find(listed.Name)!;
        _bySecurityId[listed.SecurityId] = _byName[listed.Name] = listed;
        _byUnderlying.TryAdd(listed.Product.Underlying, []);
        _byUnderlying[listed.Product.Underlying].Add(listed);
        return listed;
    }

    public void Remove(ListedBook listed)
    {
        SystemOf(listed).Phases.Close(listed.Book);
        _bySecurityId.Remove(listed.SecurityId);
        _byName.Remove(listed.Name);
        _byUnderlying[listed.Product.Underlying].Remove(listed);
    }
}
