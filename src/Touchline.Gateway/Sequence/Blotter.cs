namespace Touchline.Gateway.Sequence;

/// <summary>Members' working orders, and the latest of those that have ended.</summary>
internal sealed class Blotter
{
    /// <summary>How many ended orders of each member answer a status request, and keep their names from being used again.</summary>
    public const int Remembered = 10_000;

    private readonly Dictionary<long, MemberOrder> _working = [];
    private readonly Dictionary<(string Account, string Contract), List<long>> _byBook = [];
    private readonly SortedDictionary<string, MemberOrders> _members = new(StringComparer.Ordinal);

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

        public void Name(MemberOrder order, MemberOrder? old)
        {
            if (old is not null)
            {
                ByName.Remove(old.Terms.ClientId);
            }

            ByName[order.Terms.ClientId] = order;
            if (order.Status != OrderStatus.Working)
            {
                Ended.Enqueue(order);
            }

            if (Ended.Count > Remembered)
            {
                ByName.Remove(Ended.Dequeue().Terms.ClientId);
            }
        }
    }
}
