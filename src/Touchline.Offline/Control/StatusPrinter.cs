using Touchline.Engine;
using Touchline.Engine.Indexing;
using Touchline.Journal;
using Touchline.Journal.Control;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Offline.Audits;
using Touchline.Offline.Replay;
using Touchline.Output;
using Touchline.Output.Records;

namespace Touchline.Offline.Control;

/// <summary>Prints what an operator decides from: how a journal stands, and what was decided before.</summary>
internal static class StatusPrinter
{
    private static readonly string[] Columns =
        ["time", "running", "last_seq", "on_doubt", "rules", "underlying", "state", "open", "in_doubt", "held", "contract", "reason", "value", "flags"];

    public static void PrintStatus(string folder, OutputFormat format)
    {
        var isRunning = new ControlClient(folder, Messages.Note).ProcessorIsRunning;
        var engine = JournalSource.ReadLatestState(folder);
        using var printer = new RecordPrinter(format, emit: null, Columns);
        printer.Print(
            "processor", new("time", WholeSecond(engine.Latest)), new("running", isRunning), new("last_seq", engine.LastSeq),
            new("on_doubt", Words<DoubtPolicy>.Of(engine.Setup.Options.OnDoubt)),
            new("rules", engine.Setup.Text is { Changes: not "" } text ? text.Name : "built in"));
        foreach (var underlying in engine.Underlyings)
        {
            Print(printer, underlying);
        }
    }

    public static void PrintDecisions(string folder, OutputFormat format)
    {
        _ = new ControlClient(folder, Messages.Note);
        using var journal = JournalSource.OpenExisting(folder, Messages.Warning);
        var log = new DecisionLog(journal.BuildEngine().Setup);
        foreach (var input in journal.ReadAll())
        {
            log.Note(input);
        }

        using var printer = new RecordPrinter(format, emit: null, LoggedDecision.Columns);
        foreach (var logged in log.Decisions)
        {
            printer.Print("decision", logged.Fields);
        }
    }

    private static Timestamp? WholeSecond(Timestamp? time) => time is { } known ? Timestamp.FromUnixSeconds(known.UnixSeconds) : null;

    private static void Print(RecordPrinter printer, Underlying underlying)
    {
        var (name, open, held) = (underlying.Name, underlying.Contracts.Open.ToArray(), underlying.Contracts.Ended.Held.Items.ToArray());
        var (named, inDoubt) = (new RecordField("underlying", name.ToString()), Array.FindAll(open, contract => contract.Doubts != IndexWarnings.None));
        var state = underlying.IsHalted ? "halted" : underlying.IsRetired ? "retired" : underlying.HasPublished ? "active" : "waiting";
        printer.Print(
            "underlying", new("time", WholeSecond(underlying.HasPublished ? underlying.Clock : null)), named, new("state", state),
            new("open", open.Length), new("in_doubt", inDoubt.Length), new("held", held.Length));
        foreach (var each in held)
        {
            printer.Print(
                "held", new("time", each.Time), named, new("contract", ContractIds.Format(name, each.Terms)), new("reason", Words<Reason>.Of(each.Reason)),
                new("value", each.Value, underlying.Rules.Index.Decimals), new("flags", AuditPrinter.FlagWords(each.Flags)));
        }

        foreach (var each in inDoubt)
        {
            printer.Print(
                "doubt", new("time", each.LastDoubted), named, new("contract", ContractIds.Format(name, each.Terms)),
                new("flags", AuditPrinter.FlagWords(each.Doubts)));
        }
    }
}
