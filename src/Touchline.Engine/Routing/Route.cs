using Touchline.Engine.Catalog;
using Touchline.Engine.Storage;

namespace Touchline.Engine.Routing;

internal enum InstrumentKind : byte
{
    /// <summary>No definition has named it, or its symbol is no underlying's.</summary>
    Unknown,

    /// <summary>It belongs to an underlying that this engine leaves out.</summary>
    Ignored,

    /// <summary>A spread or an option on an underlying.</summary>
    Derived,

    /// <summary>An underlying itself, or one delivery month of it.</summary>
    Outright,
}

/// <summary>Where the ticks of one instrument go.</summary>
internal struct Route : IStored<Route>
{
    public int Underlying;

    /// <summary>Worked out from <see cref="Code"/> once a date is known.</summary>
    public DeliveryMonth Month;
    public MonthCode Code;
    public InstrumentKind Kind;
    public bool HasTicks;

    public static Route Read(SnapshotReader reader)
    {
        var route = new Route
        {
            Underlying = reader.ReadInt32(),
            Month = new DeliveryMonth(reader.ReadInt32()),
            Code = new MonthCode(reader.ReadInt16(), reader.ReadByte(), reader.ReadByte()),
            Kind = (InstrumentKind)reader.ReadByte(),
            HasTicks = reader.ReadBoolean(),
        };
        reader.SkipVersion1Padding(2);
        return route;
    }

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(Underlying);
        writer.Write(Month.Number);
        writer.Write(Code.Year);
        writer.Write(Code.YearDigits);
        writer.Write(Code.MonthOfYear);
        writer.Write((byte)Kind);
        writer.Write(HasTicks);
    }
}
