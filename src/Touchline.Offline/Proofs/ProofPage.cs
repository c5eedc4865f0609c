using System.Globalization;
using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Market;
using Touchline.Offline.Replay;
using Touchline.Output.Records;

namespace Touchline.Offline.Proofs;

/// <summary>A proof as a page that a person can check with a calculator.</summary>
internal sealed class ProofPage(TextWriter writer, Proof proof, ZoneClock zone)
{
    private readonly EngineEvent _index = proof.Index;
    private readonly IndexMethod _method = proof.Method;

    private string Samples => _method.Sample == SampleKind.Midpoint ? "midpoints" : "trades";

    public void Print()
    {
        var local = zone.ToLocal(_index.Time).ToDateTimeOffset().ToString("dddd HH:mm:ss", CultureInfo.InvariantCulture);
        writer.WriteLine($"{_index.Underlying} at {_index.Time} ({local}, {zone.Name}) is {proof.Value}");
        PrintChoice();
        PrintSamples();
        PrintRejected();
        writer.WriteLine("\nArithmetic");
        writer.WriteLine($"  sum of the {proof.Kept} kept: {proof.Spell(proof.Sum)}");
        writer.WriteLine($"  divided by {proof.Kept}: {proof.Spell(proof.Mean)}{(proof.MeanIsExact ? "" : "...")}");
        writer.WriteLine($"  rounded to {_method.Decimals} decimals, halves away from zero: {proof.Value}");
        PrintDecided();
        if (proof.Decisions is not [])
        {
            writer.WriteLine("\nOperators' decisions");
            TextTable.Print(writer, LoggedDecision.Columns, proof.Decisions.Select(each => Array.ConvertAll(each.Fields, field => field.Value ?? "")));
        }
    }

    private static string Dollars(long cents) => (cents / 100m).ToString("$0.00", CultureInfo.InvariantCulture);

    private static string Stamp(Timestamp counted, LoggedTick? source) =>
        source is null || source.Tick.Time == counted ? "" : source.Tick.Time.ToString();

    private static string Outcome(EngineEvent decided) => decided switch
    {
        { Type: EventType.Touched, Side: BarrierSide.Ceiling } => "the value is at or above the ceiling",
        { Type: EventType.Touched } => "the value is at or below the floor",
        { Type: EventType.Settled } =>
            $"{Words<Reason>.Of(decided.Reason)}: long {Dollars(decided.LongCents)}, short {Dollars(decided.ShortCents)}",
        _ => Words<Reason>.Of(decided.Reason),
    };

    private void PrintChoice()
    {
        var (count, from) = (proof.Samples.Length, _index.Time.AddNanos(-_method.Seconds * Timestamp.NanosPerSecond));
        var inSpan = $"The {_method.Seconds} seconds from {from} hold {proof.Samples.Count(sample => sample.Time >= from)} {Samples}";
        writer.WriteLine();
        if (proof.Month is { } month)
        {
            writer.WriteLine($"The delivery month in use is {month.SymbolOf(_index.Underlying.ToString())} ({month}).");
        }

        writer.WriteLine(
            _method.Seconds == 0 ? $"This method always takes the last {count} {Samples}."
            : _index.Basis == IndexBasis.Window ? $"{inSpan}. That is at least {_method.Samples}, so all are taken."
            : $"{inSpan}. That is under {_method.Samples}, so the last {count} are taken.");
        writer.WriteLine(string.Create(
            CultureInfo.InvariantCulture,
            $"{_method.CutPercent}% of {count} is {count * _method.CutPercent / 100m:0.##}, so {proof.Cut} are cut from each end."));
        foreach (var flag in Enum.GetValues<IndexWarnings>().Where(flag => (_index.Flags & flag) != 0))
        {
            writer.WriteLine($"It is flagged {Words<IndexWarnings>.Of(flag)}: " + flag switch
            {
                IndexWarnings.Gap => "the feed lost data that may belong here.",
                IndexWarnings.Stale => "the newest sample is over 60 seconds old.",
                IndexWarnings.Jump => "a sample is further from the last trusted value than the rules allow.",
                IndexWarnings.Halted => "an operator had halted the underlying.",
                _ => "the window had no room for all its samples.",
            });
        }
    }

    private void PrintSamples()
    {
        writer.WriteLine("\nSamples, lowest first");
        TextTable.Print(
            writer,
            ["#", "time", "bid", "ask", _method.Sample == SampleKind.Midpoint ? "midpoint" : "price", "use", "late; stamped"],
            proof.Samples.Select((sample, rank) => (string[])
            [
                $"{rank + 1}", sample.Time.ToString(), .. Sides(sample.Source), proof.Spell(sample.Value),
                Words<Use>.Of(sample.Use).Replace('-', ' '), Stamp(sample.Time, sample.Source),
            ]));
    }

    private void PrintRejected()
    {
        if (proof.Rejected is [])
        {
            writer.WriteLine("\nNo tick of that time was rejected.");
            return;
        }

        writer.WriteLine(proof.HasAllRejected ? "\nRejected" : $"\nRejected (the last {proof.Rejected.Length} only)");
        TextTable.Print(writer, ["time", "symbol", "bid", "ask", "price", "why"], proof.Rejected.Select(tick => (string[])
        [
            tick.Tick.Time.ToString(), tick.Symbol.ToString(), .. Sides(tick),
            (tick.Tick.Kind == TickKind.Quote ? null : proof.Spell(tick.Tick.Price)) ?? "", proof.Why(tick),
        ]));
    }

    private void PrintDecided()
    {
        writer.WriteLine(proof.Decided is [] ? "\nThis value decided no contract." : "\nContracts that this value decided");
        if (proof.Decided is not [])
        {
            TextTable.Print(
                writer,
                ["event", "contract", "outcome"],
                proof.Decided.Select(each => new[] { Words<EventType>.Of(each.Type), each.ContractId!, Outcome(each) }));
        }
    }

    private string[] Sides(LoggedTick? logged) =>
        logged is { Tick: { Kind: TickKind.Quote } quote }
            ? [proof.Spell(quote.Bid) ?? "none", proof.Spell(quote.Ask) ?? "none"]
            : ["", ""];
}
