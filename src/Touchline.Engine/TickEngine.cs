using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Engine.Contracts;
using Touchline.Engine.Indexing;
using Touchline.Engine.Routing;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine;

/// <summary>
/// Turns a sequence of inputs into a sequence of events, and depends on nothing else. One thread drives it, and it never allocates.
/// </summary>
internal sealed class TickEngine
{
    private const int SnapshotVersion = 1;

    private readonly EventSequence _events = new();
    private readonly Underlying[] _underlyings;
    private readonly Instruments _instruments;
    private readonly bool _isLive;
    private Channels _channels;

    /// <exception cref="ArgumentException">
    /// The options name an underlying that the rules do not have, or a month of one that has none.
    /// </exception>
    public TickEngine(Rules rules, EngineOptions options)
    {
        (Rules, _isLive) = (rules, options.Live);
        var roster = new Roster(rules, options, _events);
        (_underlyings, _instruments, _channels) = (roster.Underlyings, new Instruments(roster), new Channels(roster.Underlyings, options.Live));
    }

    public Rules Rules { get; }

    public Counters<TickDisposition> Counters { get; } = new();

    /// <summary>The <c>seq</c> of the last event.</summary>
    public long LastSeq => _events.Last;

    /// <inheritdoc cref="Channels.Latest"/>
    public Timestamp? Latest => _channels.Latest;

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

    /// <summary>Call it before applying each input of a batch, to get ready for those that follow. It changes no result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(ReadOnlySpan<Input> batch, int next)
    {
        if (next % Prefetcher.GroupLength == 0 && _underlyings.Length >= Prefetcher.ManyUnderlyings)
        {
            Prefetcher.Fetch(batch.Slice(next, Math.Min(batch.Length - next, Prefetcher.GroupLength)), _instruments, _underlyings);
        }
    }

    /// <summary>The underlying whose index an instrument's ticks may go into; null for none.</summary>
    public Underlying? UnderlyingOf(int instrument) =>
        _instruments[instrument] is { Kind: InstrumentKind.Outright } route ? _underlyings[route.Underlying] : null;

    /// <inheritdoc cref="InputWarnings"/>
    public IReadOnlyList<string> Warnings() => new InputWarnings(_underlyings, _instruments, Counters, _isLive).All();

    /// <summary>The contracts that are listed and not yet settled.</summary>
    public IEnumerable<(Symbol Underlying, Contract Contract)> OpenContracts() =>
        _underlyings.SelectMany(each => each.OpenContracts().Select(contract => (each.Name, contract)));

    /// <summary>Applies a tick, and says what became of it.</summary>
    public TickDisposition Take<TSink>(in Tick tick, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var disposition = Route(tick, channel, ref sink);
        Counters[disposition]++;
        return disposition;
    }

    /// <summary>Writes all that later events depend on, and the counters.</summary>
    public void Save(BinaryWriter writer)
    {
        writer.Write(SnapshotVersion);
        writer.Write(_underlyings.Length);
        writer.Write(_events.Last);
        _channels.Save(writer);
        writer.Write(Counters.Values.Length);
        writer.Write(MemoryMarshal.AsBytes(Counters.Values));
        _channels.All.Save(writer);
        _instruments.Save(writer);
        foreach (var underlying in _underlyings)
        {
            underlying.Save(writer);
        }

        GC.KeepAlive(this);
    }

    /// <summary>Carries on from an engine that had the same rules and options.</summary>
    /// <exception cref="InvalidDataException">The snapshot is of another version, or of other underlyings.</exception>
    public void Load(BinaryReader reader)
    {
        if (reader.ReadInt32() is var version and not SnapshotVersion)
        {
            throw new InvalidDataException($"The engine's snapshot is of version {version}; this Touchline reads version {SnapshotVersion}.");
        }

        if (reader.ReadInt32() is var count && count != _underlyings.Length)
        {
            throw new InvalidDataException($"The stored engine has {count} underlyings; this one has {_underlyings.Length}.");
        }

        _events.Last = reader.ReadInt64();
        _channels.Load(reader);
        reader.ReadExactly(MemoryMarshal.AsBytes(Counters.Values[..reader.ReadInt32()]));
        _channels.All.Load(reader);
        _instruments.Load(reader);
        Array.ForEach(_underlyings, underlying => underlying.Load(reader));
        GC.KeepAlive(this);
    }

    /// <summary>Frees the windows now, without waiting for the collector. The engine must not be used again.</summary>
    public void FreeWindows() => Array.ForEach(_underlyings, underlying => underlying.FreeWindows());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TickDisposition Route<TSink>(in Tick tick, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        if (!_channels.Admits(tick.Time))
        {
            return _channels.RefuseTime(tick.Time);
        }

        _channels.Reach(tick.Time);
        ref var route = ref _instruments[tick.Instrument];
        if (!route.HasTicks)
        {
            Introduce(ref route, tick.Time);
        }

        if (route.Kind != InstrumentKind.Outright)
        {
            return route.Kind == InstrumentKind.Unknown ? TickDisposition.UnknownSymbol : TickDisposition.OtherInstrument;
        }

        var underlying = _underlyings[route.Underlying];
        if ((tick.Kind == TickKind.Quote) != underlying.TakesQuotes)
        {
            return TickDisposition.OtherKind;
        }

        if (channel != underlying.Channel)
        {
            _channels.Join(underlying, channel, tick.Time);
        }

        var disposition = underlying.Take(tick, route.Month, ref sink);
        if (tick.Time < underlying.Clock && disposition == TickDisposition.Sample)
        {
            Counters[TickDisposition.Late]++;
        }

        return disposition;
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
                _channels.CloseSeconds(input.Time, input.Channel, ref sink);
                break;
            case InputKind.Definition:
                Define(input.Definition);
                break;
            case InputKind.Gap:
                _channels.Lose(input, _instruments);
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
