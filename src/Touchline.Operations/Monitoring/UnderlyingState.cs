using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Operations.Monitoring;

/// <summary>The barriers that would be touched first, and the decimals that they print with.</summary>
internal readonly record struct Barriers(Price Floor, Price Ceiling, int Decimals);

/// <summary>One underlying's latest index value and open touch brackets, kept up from its events.</summary>
internal sealed class UnderlyingState(Symbol name)
{
    private readonly List<Contract> _brackets = new(capacity: 16);
    private Barriers? _nearest;

    public Symbol Name => name;

    /// <summary>The latest index event; its <c>seq</c> is zero before the first.</summary>
    public EngineEvent Index { get; private set; }

    public long Touches { get; private set; }

    public Timestamp TouchedAt { get; private set; }

    public int OpenBrackets => _brackets.Count;

    /// <summary>Null without an open bracket.</summary>
    public Barriers? Nearest => _nearest ??= FindNearest();

    public void Accept(in EngineEvent e)
    {
        switch (e.Type)
        {
            case EventType.Index:
                Index = e;
                break;
            case EventType.Touched:
                (Touches, TouchedAt) = (Touches + 1, e.Time);
                break;
            case EventType.Listed:
                Open(e.Contract);
                break;
            case EventType.Settled or EventType.Held or EventType.Voided when e.Contract.Kind == ContractKind.TouchBracket:
                _brackets.Remove(e.Contract);
                _nearest = null;
                break;
        }
    }

    public void Open(in Contract contract)
    {
        if (contract.Kind == ContractKind.TouchBracket)
        {
            _brackets.Add(contract);
            _nearest = null;
        }
    }

    private Barriers? FindNearest()
    {
        var (floor, ceiling) = (long.MinValue, long.MaxValue);
        foreach (var bracket in _brackets)
        {
            (floor, ceiling) = (Math.Max(floor, bracket.Floor.Nanos), Math.Min(ceiling, bracket.Ceiling.Nanos));
        }

        return _brackets is [var any, ..] ? new Barriers(new Price(floor), new Price(ceiling), any.Decimals) : null;
    }
}
