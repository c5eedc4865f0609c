using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Engine.Catalog;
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
/// <param name="rules">What symbols mean.</param>
/// <param name="positions">For each underlying of the rules, its position in the engine, or -1.</param>
internal sealed class Instruments(Rules rules, int[] positions)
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
            this[instrument] = RouteOf(symbol.Utf8);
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

    private Route RouteOf(ReadOnlySpan<byte> symbol)
    {
        var (kind, (underlying, code)) = (InstrumentKind.Outright, Find(symbol));
        if (underlying < 0 && symbol.IndexOfAny("-: "u8) is > 0 and var end)
        {
            (kind, underlying) = (InstrumentKind.Derived, Find(symbol[..end]).Underlying);
        }

        return underlying < 0 ? default
            : positions[underlying] < 0 ? new Route { Kind = InstrumentKind.Ignored }
            : new Route { Kind = kind, Underlying = positions[underlying], Code = code };
    }

    private (int Underlying, MonthCode Code) Find(ReadOnlySpan<byte> symbol)
    {
        var key = Symbols.KeyOf(symbol);
        return rules.IndexOf(key) is >= 0 and var whole ? (whole, default)
            : Symbols.TrySplit(key.Utf8, out var root, out var code) && rules.IndexOf(root) is >= 0 and var future
                && rules.All[future].Months is not null
            ? (future, code)
            : (-1, default);
    }
}
