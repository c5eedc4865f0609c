namespace Touchline.Gateway.Sequence;

/// <summary>A name that an order used to have; or, with no order, the id of a request that was refused or named no order.</summary>
internal sealed record UsedName(string Member, string Name, long Order);

/// <summary>Members' working orders, the latest of those that have ended, and the names that members have used.</summary>
internal sealed class Blotter
{
    /// <summary>How many ended orders of each member answer a status request, and keep their names from being used again.</summary>
    public const int Remembered = 10_000;

    /// <summary>How many former names of orders are kept for each member, and how many ids of other requests.</summary>
    public const int RememberedNames = 50_000;

    private readonly Dictionary<long, MemberOrder> _working = [];
    private readonly Dictionary<(string Account, string Contract), List<long>> _byBook = [];
    private readonly SortedDictionary<string, MemberOrders> _members = new(StringComparer.Ordinal);

    /// <summary>Whether a name stays taken after a replace or cancel. It is false only while steps of version 1 are replayed.</summary>
    public bool ReservesFormerNames { get; set; } = true;

    public IEnumerable<UsedName> UsedNames => _members.SelectMany(member =>
        member.Value.Former.All.Concat(member.Value.Requests.All).Select(each => new UsedName(member.Key, each.Name, each.Order)));

    public MemberOrder this[long id] => _working[id];

    /// <summary>Every order, in an order from which <see cref="Put"/> rebuilds the blotter.</summary>
    public IEnumerable<MemberOrder> All => _members.SelectMany(member => member.Value.Ended.Concat(WorkingOf(member.Key)));

    public IEnumerable<MemberOrder> Working => _working.Values.OrderBy(order => order.Id);

    public int CountOf(string member) => Of(member).Working.Count;

    /// <summary>In order of entry.</summary>
    public List<MemberOrder> WorkingOf(string member) => [.. Of(member).Working.Order().Select(id => _working[id])];

    public List<MemberOrder> WorkingIn(string account, string contract) =>
        _byBook.GetValueOrDefault((account, contract))?.ConvertAll(id => _working[id]) ?? [];

    /// <summary>A member's order by its present name. Quotes have none.</summary>
    public MemberOrder? Find(string member, string clientId) => Of(member).ByName.GetValueOrDefault(clientId);

    /// <summary>A member's order by any name that it has had.</summary>
    public MemberOrder? FindByAnyName(string member, string clientId) => Find(member, clientId)
        ?? (Of(member).Former.Find(clientId) is { } id ? _working.GetValueOrDefault(id) ?? Of(member).EndedById.GetValueOrDefault(id) : null);

    public bool IsTaken(string member, string clientId) =>
        Find(member, clientId) is not null || (ReservesFormerNames && Of(member).Former.Find(clientId) is not null);

    /// <summary>Whether a request with this id has been applied or refused.</summary>
    public bool HasSeen(string member, string requestId) => IsTaken(member, requestId) || Of(member).Requests.Find(requestId) is not null;

    public void Remember(UsedName used) => (used.Order == 0 ? Of(used.Member).Requests : Of(used.Member).Former).Add(used.Name, used.Order);

    /// <summary>Stores an order as it now stands.</summary>
    public void Put(MemberOrder order)
    {
        var member = Of(order.Member);
        var old = _working.GetValueOrDefault(order.Id);
        if (order.Status != OrderStatus.Working)
        {
            StopWorking(member, order, old);
        }
        else
        {
            _working[order.Id] = order;
            if (old is null)
            {
                member.Working.Add(order.Id);
                _byBook.TryAdd(BookOf(order), []);
                _byBook[BookOf(order)].Add(order.Id);
            }
        }

        if (!order.IsQuote)
        {
            member.Name(order, old);
        }
    }

    private static (string, string) BookOf(MemberOrder order) => (order.Terms.Account!, order.Terms.Contract);

    private void StopWorking(MemberOrders member, MemberOrder order, MemberOrder? old)
    {
        _working.Remove(order.Id);
        member.Working.Remove(order.Id);
        if (old is not null && _byBook[BookOf(order)] is var ids && ids.Remove(order.Id) && ids.Count == 0)
        {
            _byBook.Remove(BookOf(order));
        }
    }

    private MemberOrders Of(string member) => _members.GetValueOrDefault(member) ?? (_members[member] = new MemberOrders());

    private sealed class MemberOrders
    {
        public HashSet<long> Working { get; } = [];

        public Dictionary<string, MemberOrder> ByName { get; } = [];

        public Queue<MemberOrder> Ended { get; } = [];

        public Dictionary<long, MemberOrder> EndedById { get; } = [];

        public RecentNames Former { get; } = new();

        public RecentNames Requests { get; } = new();

        public void Name(MemberOrder order, MemberOrder? old)
        {
            if (old is not null && old.Terms.ClientId != order.Terms.ClientId)
            {
                Former.Add(old.Terms.ClientId, order.Id);
                ByName.Remove(old.Terms.ClientId);
            }

            ByName[order.Terms.ClientId] = order;
            if (order.Status != OrderStatus.Working)
            {
                Ended.Enqueue(EndedById[order.Id] = order);
            }

            if (Ended.Count > Remembered)
            {
                EndedById.Remove(Ended.Peek().Id);
                ByName.Remove(Ended.Dequeue().Terms.ClientId);
            }
        }
    }

    private sealed class RecentNames
    {
        private readonly Dictionary<string, long> _orders = [];
        private readonly Queue<string> _byAge = [];

        public IEnumerable<(string Name, long Order)> All => _byAge.Select(name => (name, _orders[name]));

        public long? Find(string name) => _orders.TryGetValue(name, out var order) ? order : null;

        public void Add(string name, long order)
        {
            if (!_orders.ContainsKey(name))
            {
                _byAge.Enqueue(name);
            }

            _orders[name] = order;
            if (_byAge.Count > RememberedNames)
            {
                _orders.Remove(_byAge.Dequeue());
            }
        }
    }
}
