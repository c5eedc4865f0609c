using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Touchline.Engine.Contracts;
using Touchline.Engine.Control;
using Touchline.Engine.Indexing;
using Touchline.Engine.Routing;
using Touchline.Engine.Storage;
using Touchline.Engine.Windows;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine;

/// <summary>
/// Turns a sequence of inputs into a sequence of events, and depends on nothing else. One thread drives it, and it never allocates.
/// </summary>
internal sealed class TickEngine
{
    private readonly EventSequence _events = new();
    private readonly DecisionText _decisionText = new();
    private readonly Instruments _instruments;
    private Underlying[] _underlyings;
    private Channels _channels = new();
    private volatile RulesInForce _inForce;
    private volatile RulesInForce? _prepared;

    /// <inheritdoc cref="TickEngine(EngineSetup)"/>
    public TickEngine(Rules rules, EngineOptions options)
        : this(new EngineSetup(rules, options))
    {
    }

    /// <exception cref="ArgumentException">The options name an underlying or a month that the rules do not have.</exception>
    public TickEngine(EngineSetup setup)
    {
        Use(new RulesInForce(setup, Shared, earlier: []));
        _instruments = new Instruments(_inForce.Roster);
    }

    /// <summary>The rules and options in force. A change of rules replaces them, and every <see cref="Underlying"/>.</summary>
    public EngineSetup Setup => _inForce.Setup;

    /// <summary><see cref="Setup"/> as a journal stores it.</summary>
    public ReadOnlySpan<byte> StoredSetup => _inForce.StoredSetup;

    public Rules Rules => Setup.Rules;

    public Counters<TickDisposition> Counters { get; } = new();

    /// <summary>The <c>seq</c> of the last event.</summary>
    public long LastSeq => _events.Last;

    /// <inheritdoc cref="Channels.Latest"/>
    public Timestamp? Latest => _channels.Latest;

    public ReadOnlySpan<Underlying> Underlyings => _underlyings;

    public Instruments Instruments => _instruments;

    /// <summary>The memory that windows grow into. A live processor keeps it filled from another thread.</summary>
    public BlockReserve Reserve { get; } = new();

    private SharedParts Shared => new(_events, Reserve);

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
            ApplyOther(input, ref sink);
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
    public IReadOnlyList<string> Warnings() => new InputWarnings(_underlyings, _instruments, Counters, Setup.Options.Live).All();

    /// <summary>The contracts that are listed and have not ended.</summary>
    public IEnumerable<(Symbol Underlying, Contract Contract)> OpenContracts() =>
        _underlyings.SelectMany(each => each.Contracts.Open.ToArray().Select(contract => (each.Name, contract.Terms)));

    /// <summary>The contracts that have ended in doubt, and wait for an operator.</summary>
    public IEnumerable<(Symbol Underlying, EndedContract Contract)> HeldContracts() =>
        _underlyings.SelectMany(each => each.Contracts.Ended.Held.Items.ToArray().Select(contract => (each.Name, contract)));

    /// <summary>Applies a tick, and says what became of it.</summary>
    public TickDisposition Take<TSink>(in Tick tick, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var disposition = Route(tick, channel, ref sink);
        Counters[disposition]++;
        return disposition;
    }

    /// <summary>Reads and builds the rules of a coming change on the caller's thread, so that the engine's own has only to switch to them.</summary>
    /// <exception cref="InputException">The rules have a mistake.</exception>
    /// <exception cref="ArgumentException">The options name an underlying or a month that the rules do not have.</exception>
    public void Prepare(EngineSetup changed) => _prepared = _inForce.Successor(changed, Shared);

    /// <summary>Writes all that later events depend on but the <see cref="Setup"/>, and the counters. It allocates nothing.</summary>
    public void Save(BinaryWriter writer)
    {
        writer.Write(SnapshotReader.CurrentVersion);
        _inForce.SaveRetired(writer);
        writer.Write(_underlyings.Length);
        writer.Write(_events.Last);
        _channels.Save(writer);
        writer.Write(Counters.Values.Length);
        foreach (var count in Counters.Values)
        {
            writer.Write(count);
        }

        writer.WriteAll(_channels.All);
        _instruments.Save(writer);
        _decisionText.Save(writer);
        foreach (var underlying in _underlyings)
        {
            underlying.Save(writer);
        }

        GC.KeepAlive(this);
    }

    /// <summary>Carries on from a snapshot.</summary>
    /// <param name="snapshot">What <see cref="Save"/> wrote.</param>
    /// <param name="setup">What was in force then; by default, what is now.</param>
    /// <exception cref="InvalidDataException">The snapshot is of a later version, or of other underlyings.</exception>
    public void Load(BinaryReader snapshot, EngineSetup? setup = null)
    {
        using var reader = new SnapshotReader(snapshot.BaseStream);
        setup = setup is null || setup.ToBytes().AsSpan().SequenceEqual(StoredSetup)
            ? Setup
            : setup.With(setup.Options with { Indicative = Setup.Options.Indicative });
        Use(new RulesInForce(setup, Shared, RulesInForce.ReadRetired(reader)));
        if (reader.ReadInt32() is var count && count != _underlyings.Length)
        {
            throw new InvalidDataException($"The stored engine has {count} underlyings; this one has {_underlyings.Length}.");
        }

        _events.Last = reader.ReadInt64();
        _channels.Load(reader);
        foreach (ref var counter in Counters.Values[..reader.ReadInt32()])
        {
            counter = reader.ReadInt64();
        }

        reader.ReadAll(_channels.All);
        _instruments.Load(reader, _inForce.Roster);
        _decisionText.Load(reader);
        Array.ForEach(_underlyings, underlying => underlying.Load(reader));
        GC.KeepAlive(this);
    }

    /// <summary>Frees the windows now, without waiting for the collector. The engine must not be used again.</summary>
    public void FreeWindows()
    {
        Array.ForEach(_underlyings, underlying => underlying.FreeWindows());
        Reserve.Free();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TickDisposition Route<TSink>(in Tick tick, ushort channel, ref TSink sink)
        where TSink : struct, IEventSink
    {
        if (!_channels.Admits(tick.Time))
        {
            return _channels.Refuse(tick, channel, _instruments, ref sink);
        }

        _channels.Reach(tick.Time);
        ref var route = ref _instruments[tick.Instrument];
        if (!route.HasTicks)
        {
            _instruments.Introduce(ref route, tick.Time);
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

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ApplyOther<TSink>(in Input input, ref TSink sink)
        where TSink : struct, IEventSink
    {
        switch (input.Kind)
        {
            case InputKind.Clock:
                _channels.CloseSeconds(input, ref sink);
                break;
            case InputKind.Definition:
                _instruments.Define(input.Definition);
                break;
            case InputKind.Gap:
                _channels.Lose(input, _instruments, ref sink);
                break;
            case InputKind.Text:
                _decisionText.Append(input);
                break;
            case InputKind.Decision when _decisionText.TryTake(input.Decision, out var text):
                Decide(input, text[..input.Decision.SubjectLength], ref sink);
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

    private void Decide<TSink>(in Input input, ReadOnlySpan<byte> subject, ref TSink sink)
        where TSink : struct, IEventSink
    {
        if (Decision.Check(input.Decision).Kind != DecisionKind.Rules)
        {
            OperatorActions.Apply(input, subject, _underlyings, _events, ref sink);
            return;
        }

        // A replay, a restart and a standby have prepared nothing, and read the rules here.
        var changed = _prepared is { } prepared && prepared.Predecessor == _inForce && subject.SequenceEqual(prepared.StoredSetup)
            ? prepared
            : _inForce.Successor(EngineSetup.FromBytes(subject), Shared);
        _channels.StopWaiting(ref sink);
        changed.TakeOver(ref sink);
        Use(changed);
        _instruments.Use(changed.Roster);
    }

    [MemberNotNull(nameof(_inForce), nameof(_underlyings))]
    private void Use(RulesInForce rules)
    {
        (_underlyings, _prepared, _inForce) = (rules.Roster.Underlyings, null, rules);
        _channels.Use(_underlyings, rules.Setup.Options);
    }
}
