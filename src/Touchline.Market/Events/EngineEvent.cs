using System.Runtime.InteropServices;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine;

/// <summary>
/// One thing that the engine reports, in 120 bytes that need no rules to be read. <see cref="Type"/> says which members apply.
/// </summary>
[StructLayout(LayoutKind.Explicit, Size = Size)]
public readonly struct EngineEvent
{
    internal const int Size = 120;

    /// <summary>Rises by one with each event, from 1; zero in an indicative value.</summary>
    [field: FieldOffset(0)]
    public long Seq { get; internal init; }

    /// <summary>The exchange's time.</summary>
    [field: FieldOffset(8)]
    public Timestamp Time { get; internal init; }

    /// <summary>The underlying; empty in a feed event.</summary>
    [field: FieldOffset(16)]
    public Symbol Underlying { get; internal init; }

    /// <summary>The index, indicative or expiration value.</summary>
    [field: FieldOffset(40)]
    public Price Value { get; internal init; }

    /// <summary>What happened.</summary>
    [field: FieldOffset(48)]
    public EventType Type { get; internal init; }

    /// <summary>The decimals that <see cref="Value"/> was rounded to.</summary>
    [field: FieldOffset(49)]
    public byte Decimals { get; internal init; }

    /// <summary>Which samples an index value took.</summary>
    [field: FieldOffset(50)]
    public IndexBasis Basis { get; internal init; }

    /// <summary>Doubts about <see cref="Value"/>.</summary>
    [field: FieldOffset(51)]
    public IndexWarnings Flags { get; internal init; }

    /// <summary>The barrier of a touch or an alert.</summary>
    [field: FieldOffset(52)]
    public BarrierSide Side { get; internal init; }

    /// <summary>Why a contract was listed or settled.</summary>
    [field: FieldOffset(53)]
    public Reason Reason { get; internal init; }

    /// <summary>What changed, in a feed event.</summary>
    [field: FieldOffset(54)]
    public FeedHealth Health { get; internal init; }

    /// <summary>The samples behind an index or indicative value, before trimming.</summary>
    [field: FieldOffset(56)]
    public int Samples { get; internal init; }

    /// <summary>In an index value for a sink that <see cref="IEventSink.TakesRuns"/>: how many of the next seconds have the same.</summary>
    [field: FieldOffset(60)]
    internal int Repeats { get; init; }

    /// <summary>The contract that was listed, touched, settled or alerted.</summary>
    [field: FieldOffset(56)]
    public Contract Contract { get; internal init; }

    /// <summary>What a settlement pays for each long contract, in cents.</summary>
    [field: FieldOffset(104)]
    public long LongCents { get; internal init; }

    /// <summary>What a settlement pays for each short contract, in cents.</summary>
    [field: FieldOffset(112)]
    public long ShortCents { get; internal init; }

    /// <summary>The delivery month that a roll leaves, as its first day.</summary>
    [field: FieldOffset(56)]
    public DateOnly FromMonth { get; internal init; }

    /// <summary>The delivery month that a roll enters, as its first day.</summary>
    [field: FieldOffset(60)]
    public DateOnly ToMonth { get; internal init; }

    /// <summary>The channel of a feed event.</summary>
    [field: FieldOffset(56)]
    public int Channel { get; internal init; }

    /// <summary>The first packet that a feed event concerns.</summary>
    [field: FieldOffset(60)]
    public uint FirstPacket { get; internal init; }

    /// <summary>How many packets a feed event concerns.</summary>
    [field: FieldOffset(64)]
    public uint Packets { get; internal init; }

    /// <summary>Whether <see cref="Contract"/> applies.</summary>
    public bool HasContract => Type is EventType.Listed or EventType.Touched or EventType.Settled or EventType.Alert;

    /// <summary>
    /// The contract's readable, unique id, such as <c>EURUSD-TB-20140509T1900Z-1.3822-1.4072</c>; null without a contract.
    /// </summary>
    public string? ContractId => HasContract ? ContractIds.Format(Underlying, Contract) : null;
}
