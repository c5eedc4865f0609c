using Touchline.Engine.Contracts;
using Touchline.Engine.Indexing;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine.Control;

/// <summary>Carries out an operator's decisions, without allocation. One that no longer applies, such as a second payment, does nothing.</summary>
internal static class OperatorActions
{
    public static void Apply<TSink>(in Input input, ReadOnlySpan<byte> subject, Underlying[] underlyings, EventSequence events, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var name = Decision.UnderlyingIn(subject);
        foreach (var underlying in underlyings)
        {
            if (underlying.Name == name && TryApply(input.Decision, Decision.ContractIdIn(subject), underlying, out var outcome))
            {
                underlying.StopIfFinished();
                var time = underlying.Channel == Underlying.NoChannel ? input.Time : underlying.Clock;
                sink.Accept(outcome with { Seq = events.Next(), Time = time, Underlying = name });
            }
        }
    }

    private static bool TryApply(in DecisionFields decision, ReadOnlySpan<byte> id, Underlying underlying, out EngineEvent outcome)
    {
        if (decision.Kind is DecisionKind.Halt or DecisionKind.Resume)
        {
            var (halts, wasHalted) = (decision.Kind == DecisionKind.Halt, underlying.IsHalted);
            underlying.IsHalted = halts;
            outcome = new EngineEvent { Type = EventType.Control, Reason = halts ? Reason.Halt : Reason.Resume };
            return halts != wasHalted;
        }

        if (decision.Kind == DecisionKind.Clear)
        {
            var cleared = TryClear(underlying, id, decision.AuditedThrough, out var open);
            outcome = new EngineEvent { Type = EventType.Control, Reason = Reason.Clear, Contract = open };
            return cleared;
        }

        var isFound = TryRemove(underlying, id, out var terms);
        outcome = !isFound ? default
            : decision.Kind == DecisionKind.Void ? new EngineEvent { Type = EventType.Voided, Reason = Reason.Operator, Contract = terms }
            : Settlement(terms, decision, underlying.Rules.Index.Decimals);
        return isFound;
    }

    private static EngineEvent Settlement(in Contract terms, in DecisionFields decision, byte decimals)
    {
        var payout = Payout.Of(terms, decision.Value);
        return new EngineEvent
        {
            Type = EventType.Settled,
            Reason = decision.Kind == DecisionKind.Settle ? Reason.Operator : Reason.Audit,
            Contract = terms,
            Value = decision.Value,
            Decimals = decimals,
            LongCents = payout.LongCents,
            ShortCents = payout.ShortCents,
        };
    }

    private static bool TryClear(Underlying underlying, ReadOnlySpan<byte> id, Timestamp auditedThrough, out Contract terms)
    {
        var at = FindOpen(underlying, id);
        var open = at < 0 ? default : underlying.Contracts.Open[at];
        var clears = open.Doubts != IndexWarnings.None && open.LastDoubted <= auditedThrough;
        if (clears)
        {
            underlying.Contracts.ClearDoubts(at);
        }

        terms = open.Terms;
        return clears;
    }

    /// <summary>Takes a contract out of those that are held or open.</summary>
    private static bool TryRemove(Underlying underlying, ReadOnlySpan<byte> id, out Contract terms)
    {
        var held = underlying.Contracts.Ended.Held;
        for (var at = 0; at < held.Count; at++)
        {
            terms = held.Items[at].Terms;
            if (HasId(underlying, terms, id))
            {
                held.RemoveAt(at);
                return true;
            }
        }

        var open = FindOpen(underlying, id);
        terms = open < 0 ? default : underlying.Contracts.Open[open].Terms;
        if (open >= 0)
        {
            underlying.Contracts.Remove(open);
        }

        return open >= 0;
    }

    private static int FindOpen(Underlying underlying, ReadOnlySpan<byte> id)
    {
        var at = underlying.Contracts.Open.Length - 1;
        while (at >= 0 && !HasId(underlying, underlying.Contracts.Open[at].Terms, id))
        {
            at--;
        }

        return at;
    }

    private static bool HasId(Underlying underlying, in Contract terms, ReadOnlySpan<byte> id)
    {
        Span<byte> own = stackalloc byte[ContractIds.MaxLength];
        return own[..ContractIds.Write(own, underlying.Name, terms)].SequenceEqual(id);
    }
}
