using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Touchline.Market;

/// <summary>What an <see cref="Input"/> holds. Journals store these numbers.</summary>
internal enum InputKind : byte
{
    Tick = 0,
    Definition = 1,

    /// <summary>No tick before <see cref="Input.Time"/> is still to come on the channel, so its quiet seconds may close.</summary>
    Clock = 2,

    /// <summary>Ticks stamped from <see cref="Input.Time"/> to <see cref="Input.Until"/> may be lost.</summary>
    Gap = 3,

    Health = 4,

    /// <summary>The channel's packet <see cref="Input.Sequence"/>, sent at <see cref="Input.Time"/>, ends here. The engine ignores it.</summary>
    PacketEnd = 5,

    /// <summary>The next bytes of the text that a <see cref="Decision"/> ends.</summary>
    Text = 6,

    /// <summary>An operator's decision or a change of rules. What it concerns, who made it and why are in the text before it.</summary>
    Decision = 7,
}

/// <summary>One step of the sequence that the engine is a function of, in 56 bytes. Every source yields these, and the journal stores them.</summary>
[StructLayout(LayoutKind.Explicit, Size = Size)]
internal readonly struct Input
{
    public const int Size = 56;

    /// <summary>In a clock or a gap, stands for every channel.</summary>
    public const ushort AllChannels = ushort.MaxValue;

    /// <summary>In a gap, stands for every instrument of the channel.</summary>
    public const int AllInstruments = -1;

    /// <summary>The bytes in one input of text.</summary>
    public const int TextSize = 40;

    [FieldOffset(0)] private readonly Tick _tick;
    [FieldOffset(8)] private readonly TextBytes _text;
    [FieldOffset(8)] private readonly DecisionFields _decision;
    [FieldOffset(0)] private readonly InstrumentDefinition _definition;

    [field: FieldOffset(48)]
    public InputKind Kind { get; private init; }

    [field: FieldOffset(49)]
    public FeedHealth Health { get; private init; }

    /// <summary>The exchange's number for the channel that carried this; zero in a tick file.</summary>
    [field: FieldOffset(50)]
    public ushort Channel { get; init; }

    /// <summary>The packet that ends; or the first packet that a change of health concerns; or where a part of a text starts.</summary>
    [field: FieldOffset(52)]
    public uint Sequence { get; private init; }

    /// <summary>The time of any input but a definition.</summary>
    [field: FieldOffset(0)]
    public Timestamp Time { get; private init; }

    /// <summary>The end of a gap, inclusive.</summary>
    [field: FieldOffset(8)]
    public Timestamp Until { get; private init; }

    /// <summary>The one instrument that a gap concerns, or <see cref="AllInstruments"/>.</summary>
    [field: FieldOffset(16)]
    public int GapInstrument { get; private init; }

    /// <summary>How many packets a change of health concerns.</summary>
    [field: FieldOffset(20)]
    public uint Packets { get; private init; }

    /// <summary>In a clock: how many of its last seconds only the host's clock has ended. A loss that has yet to show could lie in them.</summary>
    [field: FieldOffset(28)]
    public int UnconfirmedSeconds { get; init; }

    /// <summary>In a gap: only quotes are lost, so an index of trades is not concerned.</summary>
    [field: FieldOffset(24)]
    public bool QuotesOnly { get; init; }

    /// <summary>In a gap of one instrument: the doubt is about this trade alone, so only a window that holds it is concerned. Zero for none.</summary>
    [field: FieldOffset(32)]
    public long GapTradeId { get; init; }

    /// <summary>At a packet's end: books have changed in an exchange event that a later packet ends.</summary>
    [field: FieldOffset(25)]
    public bool IsMidEvent { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Input(in Tick tick, ushort channel = 0)
    {
        this = default;
        _tick = tick;
        Channel = channel;
    }

    public Input(in InstrumentDefinition definition, ushort channel = 0)
    {
        _definition = definition;
        Kind = InputKind.Definition;
        Channel = channel;
    }

    /// <summary>A part of a text: up to <see cref="TextSize"/> bytes, from an offset.</summary>
    public Input(ReadOnlySpan<byte> text, int offset)
    {
        text[offset..Math.Min(text.Length, offset + TextSize)].CopyTo(_text);
        (Kind, Sequence) = (InputKind.Text, (uint)offset);
    }

    public Input(in DecisionFields decision, Timestamp time)
    {
        _decision = decision;
        (Kind, Time) = (InputKind.Decision, time);
    }

    [UnscopedRef]
    public ReadOnlySpan<byte> Text => _text;

    public DecisionFields Decision => _decision;

    [UnscopedRef]
    public ref readonly Tick Tick => ref _tick;

    [UnscopedRef]
    public ref readonly InstrumentDefinition Definition => ref _definition;

    public static Input Clock(Timestamp time, ushort channel = AllChannels) => new() { Kind = InputKind.Clock, Time = time, Channel = channel };

    public static Input Gap(Timestamp from, Timestamp until, ushort channel, int instrument = AllInstruments) =>
        new() { Kind = InputKind.Gap, Time = from, Until = until, Channel = channel, GapInstrument = instrument };

    public static Input HealthChange(Timestamp time, ushort channel, FeedHealth health, uint firstPacket = 0, uint packets = 0) =>
        new() { Kind = InputKind.Health, Time = time, Channel = channel, Health = health, Sequence = firstPacket, Packets = packets };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Input PacketEnd(Timestamp sent, ushort channel, uint sequence, bool isMidEvent = false) =>
        new() { Kind = InputKind.PacketEnd, Time = sent, Channel = channel, Sequence = sequence, IsMidEvent = isMidEvent };

    [InlineArray(TextSize)]
    private struct TextBytes
    {
        private byte _first;
    }
}

/// <summary>Takes inputs as they are decoded. Hot callers pass a struct as a type parameter, so the call is inlined.</summary>
internal interface IInputSink
{
    void Accept(in Input input);
}
