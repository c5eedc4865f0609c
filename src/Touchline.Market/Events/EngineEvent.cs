using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine;

/// <summary>
/// One thing that the engine reports, in 120 bytes that need no rules to be read. <see cref="Type"/> says which members apply; those
/// of other types read as zero. To build one, set <see cref="Type"/> first.
/// </summary>
[StructLayout(LayoutKind.Explicit, Size = Size)]
public readonly struct EngineEvent
{
    internal const int Size = 120;

    // Journals store this layout. The details of the different types share the bytes from offset 56.
    [FieldOffset(48)] private readonly EventType _type;
    [FieldOffset(56)] private readonly int _samples;
    [FieldOffset(56)] private readonly Contract _contract;
    [FieldOffset(104)] private readonly long _longCents;
    [FieldOffset(112)] private readonly long _shortCents;
    [FieldOffset(104)] private readonly Timestamp _from;
    [FieldOffset(112)] private readonly Timestamp _to;
    [FieldOffset(56)] private readonly DateOnly _fromMonth;
    [FieldOffset(60)] private readonly DateOnly _toMonth;
    [FieldOffset(56)] private readonly int _channel;
    [FieldOffset(60)] private readonly uint _firstPacket;
    [FieldOffset(64)] private readonly uint _packets;

    /// <summary>Rises by one with each event, from 1; zero in an indicative value.</summary>
    [field: FieldOffset(0)]
    public long Seq { get; init; }

    /// <summary>The exchange's time.</summary>
    [field: FieldOffset(8)]
    public Timestamp Time { get; init; }

    /// <summary>The underlying; empty in a feed event.</summary>
    [field: FieldOffset(16)]
    public Symbol Underlying { get; init; }

    /// <summary>The index, indicative or expiration value.</summary>
    [field: FieldOffset(40)]
    public Price Value { get; init; }

    /// <summary>What happened.</summary>
    public EventType Type
    {
        get => _type;
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        init
        {
            if (_type != default && _type != value)
            {
                var keepsDetails = (HasSamples(_type) && HasSamples(value)) || (AllowsContract(_type) && AllowsContract(value));
                (_contract, _longCents, _shortCents) = (keepsDetails ? _contract : default, 0, 0);
            }

            _type = value;
        }
    }

    /// <summary>The decimals that <see cref="Value"/> was rounded to.</summary>
    [field: FieldOffset(49)]
    public byte Decimals { get; init; }

    /// <summary>Which samples an index value took.</summary>
    [field: FieldOffset(50)]
    public IndexBasis Basis { get; init; }

    /// <summary>Doubts about <see cref="Value"/>.</summary>
    [field: FieldOffset(51)]
    public IndexWarnings Flags { get; init; }

    /// <summary>The barrier of a touch or an alert.</summary>
    [field: FieldOffset(52)]
    public BarrierSide Side { get; init; }

    /// <summary>Why a contract was listed, held or settled; or what an operator did.</summary>
    [field: FieldOffset(53)]
    public Reason Reason { get; init; }

    /// <summary>What changed, in a feed event.</summary>
    [field: FieldOffset(54)]
    public FeedHealth Health { get; init; }

    /// <summary>The samples behind an index or indicative value, before trimming.</summary>
    public int Samples { get => HasSamples(_type) ? _samples : default; init => _samples = HasSamples(_type) || _type == default ? value : _samples; }

    /// <summary>In an index value for a sink that <see cref="IEventSink.TakesRuns"/>: how many of the next seconds have the same.</summary>
    [field: FieldOffset(60)]
    internal int Repeats { get; init; }

    /// <summary>The contract that the event concerns, where <see cref="HasContract"/>.</summary>
    public Contract Contract
    {
        get => AllowsContract(_type) ? _contract : default;
        init => _contract = AllowsContract(_type) || _type == default ? value : _contract;
    }

    /// <summary>What a settlement pays for each long contract, in cents.</summary>
    public long LongCents { get => Is(EventType.Settled) ? _longCents : default; init => _longCents = MayBe(EventType.Settled) ? value : _longCents; }

    /// <summary>What a settlement pays for each short contract, in cents.</summary>
    public long ShortCents { get => Is(EventType.Settled) ? _shortCents : default; init => _shortCents = MayBe(EventType.Settled) ? value : _shortCents; }

    /// <summary>The first second that a doubt event concerns.</summary>
    public Timestamp From { get => Is(EventType.Doubt) ? _from : default; init => _from = MayBe(EventType.Doubt) ? value : _from; }

    /// <summary>The last second that a doubt event concerns.</summary>
    public Timestamp To { get => Is(EventType.Doubt) ? _to : default; init => _to = MayBe(EventType.Doubt) ? value : _to; }

    /// <summary>The delivery month that a roll leaves, as its first day.</summary>
    public DateOnly FromMonth { get => Is(EventType.Rolled) ? _fromMonth : default; init => _fromMonth = MayBe(EventType.Rolled) ? value : _fromMonth; }

    /// <summary>The delivery month that a roll enters, as its first day.</summary>
    public DateOnly ToMonth { get => Is(EventType.Rolled) ? _toMonth : default; init => _toMonth = MayBe(EventType.Rolled) ? value : _toMonth; }

    /// <summary>The channel of a feed event.</summary>
    public int Channel { get => Is(EventType.Feed) ? _channel : default; init => _channel = MayBe(EventType.Feed) ? value : _channel; }

    /// <summary>The first packet that a feed event concerns.</summary>
    public uint FirstPacket { get => Is(EventType.Feed) ? _firstPacket : default; init => _firstPacket = MayBe(EventType.Feed) ? value : _firstPacket; }

    /// <summary>How many packets a feed event concerns.</summary>
    public uint Packets { get => Is(EventType.Feed) ? _packets : default; init => _packets = MayBe(EventType.Feed) ? value : _packets; }

    /// <summary>Whether <see cref="Contract"/> applies.</summary>
    public bool HasContract => _type is EventType.Doubt or EventType.Control ? _contract.Kind != default : AllowsContract(_type);

    /// <summary>Whether its type is one that has a contract, always or sometimes.</summary>
    internal bool MayHaveContract => AllowsContract(_type);

    /// <summary>Whether <see cref="Value"/> is one of the fields that it prints with.</summary>
    internal bool HasValue => _type is not (EventType.Listed or EventType.Rolled or EventType.Feed or EventType.Doubt or EventType.Voided or EventType.Control);

    /// <summary>
    /// The contract's readable, unique id, such as <c>EURUSD-TB-20140509T1900Z-1.3822-1.4072</c>; null without a contract.
    /// </summary>
    public string? ContractId => HasContract ? ContractIds.Format(Underlying, Contract) : null;

    /// <summary>Writes <see cref="ContractId"/> as UTF-8 without allocating. It fails without a contract, or without room; 112 bytes are enough.</summary>
    public bool TryFormatContractId(Span<byte> utf8, out int bytesWritten)
    {
        Span<byte> id = stackalloc byte[ContractIds.MaxLength];
        var length = HasContract ? ContractIds.Write(id, Underlying, _contract) : 0;
        bytesWritten = id[..length].TryCopyTo(utf8) ? length : 0;
        return bytesWritten > 0;
    }

    private static bool HasSamples(EventType type) => type is EventType.Index or EventType.Indicative;

    private static bool AllowsContract(EventType type) => type is (>= EventType.Listed and <= EventType.Alert) or (>= EventType.Held and <= EventType.Control);

    private bool Is(EventType type) => _type == type;

    private bool MayBe(EventType type) => _type == type || _type == default;
}
