using Touchline.Engine.Catalog;
using Touchline.Engine.Storage;

namespace Touchline.Engine.Indexing;

/// <summary>A future's month in use and the one after it, with the expiries that definitions have given.</summary>
/// <param name="rule">When each month is used.</param>
/// <param name="pinned">A month to use whatever the date; the default for none.</param>
internal sealed class DeliveryMonths(MonthRule rule, DeliveryMonth pinned)
{
    /// <summary>An expiry further than this from its delivery month is ignored.</summary>
    private const int MostMonthsApart = 3;

    private readonly NativeList<KnownExpiry> _expiries = new();

    public DeliveryMonth InUse { get; private set; }

    public DeliveryMonth Next { get; private set; }

    /// <summary>Whether any tick has named its month. A series of ticks that names none is continuous, and has nothing to roll.</summary>
    public bool AreNamed { get; set; }

    public bool IsPinned => pinned != default;

    /// <summary>The month that is used whatever the date; the default for none.</summary>
    public DeliveryMonth Pinned => pinned;

    public void Learn(DeliveryMonth month, DateOnly expiry)
    {
        if (Math.Abs(month.Number - DeliveryMonth.Of(expiry).Number) > MostMonthsApart)
        {
            return;
        }

        if (PositionOf(month) is >= 0 and var at)
        {
            _expiries.Items[at] = new KnownExpiry(month, expiry);
        }
        else
        {
            _expiries.Add(new KnownExpiry(month, expiry));
        }
    }

    public DateOnly ExpiryOf(DeliveryMonth month) => PositionOf(month) is >= 0 and var at ? _expiries.Items[at].Date : rule.ExpiryOf(month);

    public DateOnly LastDayOf(DeliveryMonth month) => rule.LastDayBefore(ExpiryOf(month));

    /// <summary>Chooses the month for a trade day that has not yet ended.</summary>
    public void Start(DateOnly day)
    {
        Use(IsPinned ? pinned : rule.WellBefore(day));
        while (!IsPinned && LastDayOf(InUse) < day)
        {
            Use(Next);
        }
    }

    /// <summary>Whether the month in use gives way at the end of a day: on its End Date, or early under Rule 12.6.1(m).</summary>
    public bool EndsOn(DateOnly day, long trades, long nextMonthsTrades) =>
        !IsPinned && (LastDayOf(InUse) <= day || (trades < rule.MinTrades && nextMonthsTrades >= rule.MinTrades));

    public void Use(DeliveryMonth month) => (InUse, Next) = (month, IsPinned ? default : rule.After(month));

    /// <summary>Carries on from earlier rules. The month in use stays until its day ends, unless another is pinned or none is any more.</summary>
    public void TakeOver(DeliveryMonths earlier, DateOnly day)
    {
        AreNamed = earlier.AreNamed;
        foreach (var known in earlier._expiries.Items)
        {
            _expiries.Add(known);
        }

        if (earlier.Pinned == pinned)
        {
            Use(earlier.InUse);
        }
        else
        {
            Start(day);
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(InUse.Number);
        writer.Write(AreNamed);
        writer.WriteAll(_expiries);
    }

    public void Load(SnapshotReader reader)
    {
        Use(new DeliveryMonth(reader.ReadInt32()));
        AreNamed = reader.ReadBoolean();
        reader.ReadAll(_expiries);
    }

    private int PositionOf(DeliveryMonth month)
    {
        var at = _expiries.Count - 1;
        while (at >= 0 && _expiries.Items[at].Month != month)
        {
            at--;
        }

        return at;
    }

    private readonly record struct KnownExpiry(DeliveryMonth Month, DateOnly Date) : IStored<KnownExpiry>
    {
        public static KnownExpiry Read(SnapshotReader reader) => new(new DeliveryMonth(reader.ReadInt32()), reader.ReadDate());

        public void Write(BinaryWriter writer)
        {
            writer.Write(Month.Number);
            writer.Write(Date);
        }
    }
}
