using Touchline.Engine.Storage;
using Touchline.Market;

namespace Touchline.Engine.Contracts;

/// <summary>
/// Counts the contracts listed with the same terms, touched ones too, so that each has its own id. It forgets them at their expiry.
/// </summary>
internal readonly struct IssueNumbers()
{
    private readonly NativeList<Tally> _byExpiry = new();

    public int Next(in Contract contract)
    {
        var tally = new Tally(contract.Expires, contract.Floor, contract.Ceiling, (int)contract.Kind, Count: 1);
        var at = _byExpiry.Items.BinarySearch(tally);
        if (at < 0)
        {
            _byExpiry.Insert(~at, tally);
            return 1;
        }

        return ++_byExpiry.Items[at].Count;
    }

    public void ForgetThrough(Timestamp time)
    {
        var expired = 0;
        while (expired < _byExpiry.Count && _byExpiry.Items[expired].Expires <= time)
        {
            expired++;
        }

        _byExpiry.RemoveFirst(expired);
    }

    public void Save(BinaryWriter writer) => writer.WriteAll(_byExpiry);

    public void Load(SnapshotReader reader) => reader.ReadAll(_byExpiry);

    private record struct Tally(Timestamp Expires, Price Floor, Price Ceiling, int Kind, int Count) : IComparable<Tally>, IStored<Tally>
    {
        public static Tally Read(SnapshotReader reader) =>
            new(reader.ReadTime(), reader.ReadPrice(), reader.ReadPrice(), reader.ReadInt32(), reader.ReadInt32());

        public readonly void Write(BinaryWriter writer)
        {
            writer.Write(Expires);
            writer.Write(Floor);
            writer.Write(Ceiling);
            writer.Write(Kind);
            writer.Write(Count);
        }

        public readonly int CompareTo(Tally other) =>
            Expires != other.Expires ? Expires.CompareTo(other.Expires)
            : Floor != other.Floor ? Floor.CompareTo(other.Floor)
            : Ceiling != other.Ceiling ? Ceiling.CompareTo(other.Ceiling)
            : Kind - other.Kind;
    }
}
