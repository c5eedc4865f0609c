using System.Runtime.CompilerServices;
using Touchline.Engine.Catalog;
using Touchline.Engine.Indexing;
using Touchline.Engine.Routing;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine;

/// <summary>
/// Turns a sequence of inputs into a sequence of events, and depends on nothing else. One thread drives it, and it never allocates.
/// </summary>
internal sealed partial class TickEngine
{
    private readonly EventSequence _events = new();
    private readonly Underlying[] _underlyings;
    private readonly Instruments _instruments;
    private readonly bool _isLive;

    /// <exception cref="ArgumentException">
    /// The options name an underlying that the rules do not have, or a month of one that has none.
    /// </exception>
    public TickEngine(Rules rules, EngineOptions options)
    {
        (Rules, _isLive) = (rules, options.Live);
        var kept = options.Underlyings.Select(name => Named(name).Name).ToHashSet();
        var pinned = options.Months.ToDictionary(pair => Future(pair.Key).Name, pair => DeliveryMonth.Of(pair.Value));
        var positions = new int[rules.All.Length];
        var underlyings = new List<Underlying>();
        foreach (var (at, each) in rules.All.Index())
        {
            positions[at] = kept.Count == 0 || kept.Contains(each.Name) ? underlyings.Count : -1;
            if (positions[at] >= 0)
            {
                underlyings.Add(new Underlying(each, rules.Hours, options, pinned.GetValueOrDefault(each.Name), _events));
            }
        }

        _underlyings = [.. underlyings];
        _instruments = new Instruments(rules, positions);

        UnderlyingRules Named(string name) => rules.IndexOf(Symbols.KeyOf(name)) is >= 0 and var at
            ? rules.All[at]
            : throw new ArgumentException($"'{name}' is not an underlying. {Symbols.Remedy(name, rules.Underlyings)}", nameof(options));

        UnderlyingRules Future(string name) =>
            Named(name) is { Months: not null } future
                ? future
                : throw new ArgumentException($"{name} has no delivery months.", nameof(options));
    }

    public Rules Rules { get; }

    public Counters<Fate> Counters { get; } = new();

    /// <summary>The <c>seq</c> of the last event.</summary>
    public long LastSeq => _events.Last;

    public ReadOnlySpan<Underlying> Underlyings => _underlyings;

    public Instruments Instruments => _instruments;

    /// <exception cref="InputException">Outside a live feed, a time is over ten days ahead. The input has changed nothing.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply<TSink>(in Input input, ref TSink sink)
        where TSink : struct, IEventSink
    {
        if (input.Kind == InputKind.Tick)
        {
            Take(input.Tick, input.Channel, ref sink);
        }
        else if (input.Kind != InputKind.PacketEnd)
        {
            Control(input, ref sink);
        }

        // The windows and lists free their memory when they are collected.
        GC.KeepAlive(this);
    }

    /// <summary>The contracts that are listed and not yet settled.</summary>
    public IEnumerable<(Symbol Underlying, Contract Contract)> OpenContracts() =>
        _underlyings.SelectMany(each => each.OpenContracts().Select(contract => (new Symbol(each.Rules.Name), contract)));

    /// <summary>Applies a tick, and says what became of it.</summary>
    public Fate Take<TSink>(in Tick tick, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var fate = Route(tick, channel, ref sink);
        Counters[fate]++;
        return fate;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Fate Route<TSink>(in Tick tick, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        if ((ulong)tick.Time.UnixNanos > (ulong)_horizon.UnixNanos)
        {
            return RefuseTime(tick.Time);
        }

        Reach(tick.Time);
        ref var route = ref _instruments[tick.Instrument];
        if (!route.HasTicks)
        {
            Introduce(ref route, tick.Time);
        }

        if (route.Kind != InstrumentKind.Outright)
        {
            return route.Kind == InstrumentKind.Unknown ? Fate.UnknownSymbol : Fate.OtherInstrument;
        }

        var underlying = _underlyings[route.Underlying];
        if ((tick.Kind == TickKind.Quote) != underlying.TakesQuotes)
        {
            return Fate.OtherKind;
        }

        if (channel != underlying.Channel)
        {
            Join(underlying, channel, tick.Time);
        }

        var fate = underlying.Take(tick, route.Month, ref sink);
        if (tick.Time < underlying.Clock && fate == Fate.Sample)
        {
            Counters[Fate.Late]++;
        }

        return fate;
    }

    private void Introduce(ref Route route, Timestamp time)
    {
        route.HasTicks = true;
        if (route.Kind == InstrumentKind.Outright && route.Code != default)
        {
            route.Month = route.Month == default ? route.Code.Near(time.UtcDate) : route.Month;
            _underlyings[route.Underlying].Months!.AreNamed = true;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Control<TSink>(in Input input, ref TSink sink)
        where TSink : struct, IEventSink
    {
        switch (input.Kind)
        {
            case InputKind.Clock:
                CloseSeconds(input.Time, input.Channel, ref sink);
                break;
            case InputKind.Definition:
                Define(input.Definition);
                break;
            case InputKind.Gap:
                Lose(input);
                break;
            case InputKind.Health:
                sink.Accept(new EngineEvent
                {
                    Seq = _events.Next(),
                    Type = EventType.Feed,
                    Time = input.Time,
                    Health = input.Health,
                    Channel = input.Channel,
                    FirstPacket = input.Sequence,
                    Packets = input.Packets,
                });
                break;
        }
    }

    private void Define(in InstrumentDefinition definition)
    {
        ref var route = ref _instruments.Define(definition.Instrument, definition.Symbol);
        if (route.Kind == InstrumentKind.Outright && route.Code != default && definition.Expiry != default && definition.Expiry.IsInRange)
        {
            route.Month = route.Code.Near(definition.Expiry.UtcDate);
            _underlyings[route.Underlying].Months!.Learn(route.Month, definition.Expiry.UtcDate);
        }
    }
}
