using System.Globalization;
using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Engine.Contracts;
using Touchline.Engine.Indexing;
using Touchline.Engine.Windows;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Offline.Replay;

namespace Touchline.Offline.Proofs;

internal enum Use
{
    CutLow,
    Kept,
    CutHigh,
}

/// <summary>One sample of a proof.</summary>
/// <param name="Time">When it counts.</param>
/// <param name="Value">The trade's price or the exact midpoint.</param>
/// <param name="Use">Whether it was cut.</param>
/// <param name="Source">Its tick, where that is known.</param>
internal sealed record ProofSample(Timestamp Time, decimal Value, Use Use, LoggedTick? Source);

/// <summary>One index value worked out again the slow way, by sorting and adding, with all that went into it and came of it.</summary>
internal sealed class Proof
{
    private const int ExtraDecimals = 6;

    private readonly int _decisionsBefore;

    /// <summary>The ids of the brackets that a doubtful value may have failed to touch.</summary>
    private readonly string[] _bracketsAtRisk;

    /// <param name="index">The value, just published.</param>
    /// <param name="log">The ticks of its underlying.</param>
    /// <param name="decisionsBefore">How many of the journal's decisions came before it.</param>
    public Proof(in EngineEvent index, TickLog log, int decisionsBefore)
    {
        var (name, method) = (index.Underlying, log.Underlying.Rules.Index);
        (Index, Method, Month) = (index, method, log.Underlying.Months is { AreNamed: true } months ? months.InUse : null);
        var open = (index.Flags & LiveContracts.Doubtful) == 0 ? [] : log.Underlying.Contracts.Open.ToArray();
        (_decisionsBefore, _bracketsAtRisk) = (decisionsBefore, [.. open.Where(each => each.IsBracket).Select(each => ContractIds.Format(name, each.Terms))]);
        var sorted = log.Samples().OrderBy(each => each.Sample.Value).ToArray();
        Cut = (int)((long)sorted.Length * method.CutPercent / 100);
        Samples =
        [
            .. sorted.Select((each, rank) =>
                new ProofSample(each.Sample.Time, ValueOf(each.Sample), UseOf(rank, sorted.Length), each.Source)),
        ];
        Rejected = log.Rejected(index.Time, out var areAll);
        HasAllRejected = areAll;
        Sum = Samples.Where(sample => sample.Use == Use.Kept).Sum(sample => sample.Value);

        // Whole steps and a remainder, since a decimal quotient is itself rounded.
        var divisor = Kept * method.Step.ToDecimal();
        var rest = Sum % divisor;
        var steps = ((Sum - rest) / divisor) + (2 * Math.Abs(rest) >= divisor ? Math.Sign(Sum) : 0);
        if (steps * method.Step.ToDecimal() != index.Value.ToDecimal())
        {
            throw new InvalidOperationException($"The engine's value at {index.Time}, {index.Value}, is not what its samples give.");
        }
    }

    public EngineEvent Index { get; }

    public IndexMethod Method { get; }

    /// <summary>The delivery month in use; null where the ticks name none.</summary>
    public DeliveryMonth? Month { get; }

    /// <summary>From the lowest to the highest.</summary>
    public ProofSample[] Samples { get; }

    public LoggedTick[] Rejected { get; }

    public bool HasAllRejected { get; }

    /// <summary>The touches, settlements, holds and listings that the value decided.</summary>
    public List<EngineEvent> Decided { get; } = [];

    /// <summary>The operators' decisions that bear on the value, or on the contracts that it decided or could have decided.</summary>
    public LoggedDecision[] Decisions { get; private set; } = [];

    /// <summary>How many are cut from each end.</summary>
    public int Cut { get; }

    public int Kept => Samples.Length - (2 * Cut);

    public decimal Sum { get; }

    /// <summary>The quotient before rounding, cut off a few decimals past the value's.</summary>
    public decimal Mean => Math.Round(Sum / Kept, Method.Decimals + ExtraDecimals, MidpointRounding.ToZero);

    public bool MeanIsExact => Mean * Kept == Sum;

    public string Value => Index.Value.ToString(Index.Decimals);

    /// <summary>Chooses <see cref="Decisions"/> from all of a journal's: the rules and the halt in force, and those of this second or its contracts.</summary>
    public void Pick(IReadOnlyList<LoggedDecision> all)
    {
        var earlier = all.Take(_decisionsBefore).ToArray();
        var rules = earlier.LastOrDefault(each => each.Decision.Kind == DecisionKind.Rules);
        var halt = earlier.LastOrDefault(each => each.Decision.Kind == DecisionKind.Halt && each.Decision.Underlying == Index.Underlying);
        var contracts = Decided.Where(each => each.Type != EventType.Listed).Select(each => each.ContractId).Concat(_bracketsAtRisk).ToHashSet();
        Decisions =
        [
            .. all.Where(each => ReferenceEquals(each, rules) || (ReferenceEquals(each, halt) && Index.Flags.HasFlag(IndexWarnings.Halted))
                || contracts.Contains(each.Decision.ContractId)
                || (each.Decision.Time.UnixSeconds == Index.Time.UnixSeconds
                    && (each.Decision.Underlying == Index.Underlying || each.Decision.Underlying.IsEmpty))),
        ];
    }

    /// <summary>A figure in full, with no fewer decimals than the value has.</summary>
    public string Spell(decimal figure) =>
        figure.ToString($"0.{new string('0', Method.Decimals)}{new string('#', 20 - Method.Decimals)}", CultureInfo.InvariantCulture);

    /// <summary>A tick's price, or null where it has none.</summary>
    public string? Spell(Price price) => price.IsNone ? null : Spell(price.ToDecimal());

    /// <summary>Why a tick gave no sample.</summary>
    public string Why(LoggedTick rejected) => rejected.Disposition switch
    {
        TickDisposition.TooWide => $"{rejected.Tick.Ask - rejected.Tick.Bid} wide, over the limit of {Method.MaxSpread}",
        TickDisposition.Crossed => "the bid is above the ask",
        TickDisposition.OneSided => "one side is missing",
        TickDisposition.NotPositive => "a price is not above zero",
        TickDisposition.NextMonth or TickDisposition.OtherMonth => $"{rejected.Month} is not the month in use",
        TickDisposition.OtherInstrument => "a spread or an option",
        TickDisposition.Bust => $"a bust, which took out trade {rejected.Tick.TradeId}",
        TickDisposition.Correction => $"a correction, which repriced trade {rejected.Tick.TradeId}",
        TickDisposition.TradeNotFound => $"it amends trade {rejected.Tick.TradeId}, which had left the window",
        TickDisposition.WeekendTest => "sent in the exchange's weekend test hours",
        TickDisposition.FarAhead => "stamped too far ahead",
        _ => "its price or its time is out of range",
    };

    private decimal ValueOf(Sample sample) => new Price(sample.Value).ToDecimal() / Method.SampleScale;

    private Use UseOf(int rank, int count) => rank < Cut ? Use.CutLow : rank < count - Cut ? Use.Kept : Use.CutHigh;
}
