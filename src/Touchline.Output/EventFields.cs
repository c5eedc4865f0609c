using System.Runtime.CompilerServices;
using Touchline.Engine;

namespace Touchline.Output;

/// <summary>The fields of events, in the order that they print.</summary>
internal enum Field : byte
{
    Seq,
    Type,
    Time,
    Underlying,
    Contract,
    Kind,
    Floor,
    Ceiling,
    Strike,
    Expires,
    Side,
    Reason,
    Value,
    Samples,
    Basis,
    Long,
    Short,
    Flags,
    From,
    To,
    Channel,
    Health,
    First,
    Packets,
}

/// <summary>The punctuation of a format that prints an event as a line of fields.</summary>
internal interface IFieldSyntax
{
    /// <summary>Ends the field before, and starts one whose value is text.</summary>
    void Text(ref TextCursor line, Field field);

    /// <summary>Ends the field before, and starts one whose value is a number.</summary>
    void Number(ref TextCursor line, Field field);

    void Flags(ref TextCursor line, IndexWarnings flags);

    void End(ref TextCursor line);
}

/// <summary>Which fields each type of event has. No value needs escaping: the rules allow only plain names of underlyings.</summary>
internal static class EventFields
{
    private static readonly Field[] OfContracts =
        [Field.Seq, Field.Underlying, Field.Contract, Field.Kind, Field.Floor, Field.Ceiling, Field.Strike, Field.Expires, Field.Flags];

    /// <summary>The fields that <see cref="Write"/> may give an event of this type, beside its type and time.</summary>
    public static Field[] Of(EventType type) => type switch
    {
        EventType.Index => [Field.Seq, Field.Underlying, Field.Value, Field.Samples, Field.Basis, Field.Flags],
        EventType.Indicative => [Field.Underlying, Field.Value, Field.Samples, Field.Flags],
        EventType.Listed => [.. OfContracts, Field.Reason],
        EventType.Touched or EventType.Alert => [.. OfContracts, Field.Side, Field.Value],
        EventType.Settled => [.. OfContracts, Field.Reason, Field.Value, Field.Long, Field.Short],
        EventType.Held => [.. OfContracts, Field.Side, Field.Reason, Field.Value],
        EventType.Voided or EventType.Control => [.. OfContracts, Field.Reason],
        EventType.Doubt => [.. OfContracts, Field.From, Field.To],
        EventType.Rolled => [Field.Seq, Field.Underlying, Field.From, Field.To],
        _ => [Field.Seq, Field.Channel, Field.Health, Field.First, Field.Packets],
    };

    public static void Write<TSyntax>(ref TextCursor line, TSyntax syntax, scoped in EngineEvent e)
        where TSyntax : struct, IFieldSyntax
    {
        if (e.Type != EventType.Indicative)
        {
            syntax.Number(ref line, Field.Seq);
            line.Put(e.Seq);
        }

        syntax.Text(ref line, Field.Type);
        line.Put(Spelling.Of(e.Type));
        syntax.Text(ref line, Field.Time);
        line.Put(e.Time);

        if (!e.Underlying.IsEmpty)
        {
            syntax.Text(ref line, Field.Underlying);
            line.Put(e.Underlying);
        }

        switch (e.Type)
        {
            case EventType.Index or EventType.Indicative:
                WriteValue(ref line, ref syntax, e);
                break;
            case EventType.Rolled:
                WriteRoll(ref line, ref syntax, e);
                break;
            case EventType.Feed:
                WriteHealth(ref line, ref syntax, e);
                break;
            case EventType.Doubt:
                WriteDoubt(ref line, ref syntax, e);
                return;
            default:
                WriteTerms(ref line, ref syntax, e);
                WriteOutcome(ref line, ref syntax, e);
                break;
        }

        if (e.Flags != IndexWarnings.None)
        {
            syntax.Flags(ref line, e.Flags);
        }

        syntax.End(ref line);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteValue<TSyntax>(ref TextCursor line, ref TSyntax syntax, scoped in EngineEvent e)
        where TSyntax : struct, IFieldSyntax
    {
        syntax.Text(ref line, Field.Value);
        line.Put(e.Value, e.Decimals);
        syntax.Number(ref line, Field.Samples);
        line.Put(e.Samples);
        if (e.Type == EventType.Index)
        {
            syntax.Text(ref line, Field.Basis);
            line.Put(Spelling.Of(e.Basis));
        }
    }

    private static void WriteTerms<TSyntax>(ref TextCursor line, ref TSyntax syntax, scoped in EngineEvent e)
        where TSyntax : struct, IFieldSyntax
    {
        if (!e.HasContract)
        {
            return;
        }

        var contract = e.Contract;
        syntax.Text(ref line, Field.Contract);
        line.PutContractId(e);
        syntax.Text(ref line, Field.Kind);
        line.Put(Spelling.Of(contract.Kind));
        if (contract.Kind == ContractKind.Binary)
        {
            syntax.Text(ref line, Field.Strike);
            line.Put(contract.Strike, contract.Decimals);
        }
        else
        {
            syntax.Text(ref line, Field.Floor);
            line.Put(contract.Floor, contract.Decimals);
            syntax.Text(ref line, Field.Ceiling);
            line.Put(contract.Ceiling, contract.Decimals);
        }

        syntax.Text(ref line, Field.Expires);
        line.Put(contract.Expires);
    }

    private static void WriteOutcome<TSyntax>(ref TextCursor line, ref TSyntax syntax, scoped in EngineEvent e)
        where TSyntax : struct, IFieldSyntax
    {
        var atBarrier = e.Type is EventType.Touched or EventType.Alert;
        if (atBarrier || e is { Type: EventType.Held, Reason: Reason.Touch })
        {
            syntax.Text(ref line, Field.Side);
            line.Put(Spelling.Of(e.Side));
        }

        if (!atBarrier)
        {
            syntax.Text(ref line, Field.Reason);
            line.Put(Spelling.Of(e.Reason));
        }

        if (e.HasValue)
        {
            syntax.Text(ref line, Field.Value);
            line.Put(e.Value, e.Decimals);
        }

        if (e.Type == EventType.Settled)
        {
            syntax.Text(ref line, Field.Long);
            line.PutDollars(e.LongCents);
            syntax.Text(ref line, Field.Short);
            line.PutDollars(e.ShortCents);
        }
    }

    /// <summary>Its flags come before its seconds, as the columns of CSV do.</summary>
    private static void WriteDoubt<TSyntax>(ref TextCursor line, ref TSyntax syntax, scoped in EngineEvent e)
        where TSyntax : struct, IFieldSyntax
    {
        WriteTerms(ref line, ref syntax, e);
        syntax.Flags(ref line, e.Flags);
        syntax.Text(ref line, Field.From);
        line.Put(e.From);
        syntax.Text(ref line, Field.To);
        line.Put(e.To);
        syntax.End(ref line);
    }

    private static void WriteRoll<TSyntax>(ref TextCursor line, ref TSyntax syntax, scoped in EngineEvent e)
        where TSyntax : struct, IFieldSyntax
    {
        syntax.Text(ref line, Field.From);
        line.PutMonth(e.FromMonth);
        syntax.Text(ref line, Field.To);
        line.PutMonth(e.ToMonth);
    }

    private static void WriteHealth<TSyntax>(ref TextCursor line, ref TSyntax syntax, scoped in EngineEvent e)
        where TSyntax : struct, IFieldSyntax
    {
        syntax.Number(ref line, Field.Channel);
        line.Put(e.Channel);
        syntax.Text(ref line, Field.Health);
        line.Put(Spelling.Of(e.Health));
        if (e.Packets > 0)
        {
            syntax.Number(ref line, Field.First);
            line.Put(e.FirstPacket);
            syntax.Number(ref line, Field.Packets);
            line.Put(e.Packets);
        }
    }
}
