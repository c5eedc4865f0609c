using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Engine.Catalog;
using Touchline.Engine.Storage;
using Touchline.Market;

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
[StructLayout(LayoutKind.Sequential)]
internal struct Route
{
    public int Underlying;

    /// <summary>Worked out from <see cref="Code"/> once a date is known.</summary>
    public DeliveryMonth Month;
    public MonthCode Code;
    public InstrumentKind Kind;
    public bool HasTicks;
}

/// <summary>The route of each instrument, by the number that its ticks carry.</summary>
internal sealed class Instruments(Roster roster)
{
    private readonly NativeList<Route> _routes = new();
    private readonly NativeList<Symbol> _symbols = new();
    private Route _undefined;

    public int Count => _routes.Count;

    public ref Route this[int instrument]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref (uint)instrument < (uint)_routes.Count ? ref _routes.Items[instrument] : ref _undefined;
    }

    public Symbol SymbolOf(int instrument) => (uint)instrument < (uint)Count ? _symbols.Items[instrument] : default;

    public ref Route Define(int instrument, in Symbol symbol)
    {
        if ((uint)instrument >= InstrumentDefinition.MaxInstruments)
        {
            return ref _undefined;
        }

        _routes.Resize(Math.Max(Count, instrument + 1));
        _symbols.Resize(Count);
        if (_symbols.Items[instrument] != symbol)
        {
            _symbols.Items[instrument] = symbol;
            this[instrument] = roster.RouteOf(symbol.Utf8);
        }

        return ref this[instrument];
    }

    public void Save(BinaryWriter writer)
    {
        _routes.Save(writer);
        _symbols.Save(writer);
    }

    public void Load(BinaryReader reader)
    {
        _routes.Load(reader);
        _symbols.Load(reader);
    }
}
