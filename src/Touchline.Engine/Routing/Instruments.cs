using System.Runtime.CompilerServices;
using Touchline.Engine.Storage;
using Touchline.Market;

namespace Touchline.Engine.Routing;

/// <summary>The route of each instrument, by the number that its ticks carry.</summary>
internal sealed class Instruments(Roster roster)
{
    private readonly NativeList<Route> _routes = new();
    private readonly NativeList<Definition> _definitions = new();
    private Roster _roster = roster;
    private Route _undefined;

    public int Count => _routes.Count;

    public ref Route this[int instrument]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref (uint)instrument < (uint)_routes.Count ? ref _routes.Items[instrument] : ref _undefined;
    }

    public Symbol SymbolOf(int instrument) => (uint)instrument < (uint)Count ? _definitions.Items[instrument].Symbol : default;

    public void Define(in InstrumentDefinition definition)
    {
        var instrument = definition.Instrument;
        if ((uint)instrument >= InstrumentDefinition.MaxInstruments)
        {
            return;
        }

        _routes.Resize(Math.Max(Count, instrument + 1));
        _definitions.Resize(Count);
        ref var known = ref _definitions.Items[instrument];
        if (known.Symbol != definition.Symbol)
        {
            (known, this[instrument]) = (new Definition(definition.Symbol, Expiry: default), _roster.RouteOf(definition.Symbol.Utf8));
        }

        if (definition.Expiry != default && definition.Expiry.IsInRange)
        {
            known = known with { Expiry = definition.Expiry };
            LearnExpiry(ref this[instrument], known.Expiry);
        }
    }

    /// <summary>Notes an instrument's first tick, whose date gives the year of its month where no definition has.</summary>
    public void Introduce(ref Route route, Timestamp time)
    {
        route.HasTicks = true;
        if (route.Kind == InstrumentKind.Outright && route.Code != default)
        {
            route.Month = route.Month == default ? route.Code.Near(time.UtcDate) : route.Month;
            _roster.Underlyings[route.Underlying].Months!.AreNamed = true;
        }
    }

    /// <summary>Routes every instrument again, for other rules.</summary>
    public void Use(Roster changed)
    {
        _roster = changed;
        for (var instrument = 0; instrument < Count; instrument++)
        {
            var (symbol, expiry) = _definitions.Items[instrument];
            ref var route = ref this[instrument];
            var earlier = route;
            route = changed.RouteOf(symbol.Utf8);
            route.Month = route.Code == earlier.Code ? earlier.Month : default;
            if (expiry != default)
            {
                LearnExpiry(ref route, expiry);
            }

            if (earlier.HasTicks && (route.Code == default || route.Month != default))
            {
                Introduce(ref route, time: default);
            }
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteAll(_routes);
        writer.WriteAll(_definitions);
    }

    public void Load(SnapshotReader reader, Roster stored)
    {
        _roster = stored;
        reader.ReadAll(_routes);
        reader.ReadAll(_definitions);
    }

    private void LearnExpiry(ref Route route, Timestamp expiry)
    {
        if (route.Kind == InstrumentKind.Outright && route.Code != default)
        {
            route.Month = route.Code.Near(expiry.UtcDate);
            _roster.Underlyings[route.Underlying].Months!.Learn(route.Month, expiry.UtcDate);
        }
    }

    private readonly record struct Definition(Symbol Symbol, Timestamp Expiry) : IStored<Definition>
    {
        public static Definition Read(SnapshotReader reader) => new(reader.ReadSymbol(), reader.Version > 1 ? reader.ReadTime() : default);

        public void Write(BinaryWriter writer)
        {
            writer.Write(Symbol);
            writer.Write(Expiry);
        }
    }
}
