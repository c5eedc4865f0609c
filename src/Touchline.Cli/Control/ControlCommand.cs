using System.CommandLine;
using Touchline.Cli.Events;
using Touchline.Cli.Shell;
using Touchline.Engine.Control;
using Touchline.Market;
using Touchline.Offline.Control;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Control;

internal sealed class ControlCommand(Command command)
{
    private const string Help = """
        Halt an underlying, decide held contracts or change the rules of a processor, running or not. Each decision is journalled
        with who made it and why. Only the journal's owner may use this.

        Actions:
          status                             What is halted, held and in doubt
          log                                Every decision so far
          halt UNDERLYING...                 List nothing, and hold whatever ends
          resume UNDERLYING...               End a halt
          settle CONTRACT... --value PRICE   Pay held contracts at a value
          settle --against FILE...           Pay and clear what an audit against another recording can judge
          void CONTRACT...                   Cancel held or open contracts
          rules FILE                         Put another rules file in force

        Example:
          touchline control /var/lib/touchline settle --against line-b.pcap --reason "outage of 8 May"
        """;

    private readonly JournalArgument _journal = new(command);
    private readonly Argument<string[]> _words = new("ACTION") { Description = "An action, and what it concerns.", Arity = ArgumentArity.ZeroOrMore };
    private readonly Option<string> _reason = command.Flag("--reason", "TEXT", "Why. Every decision needs one.");
    private readonly Option<string> _by = command.Flag("--by", "NAME", "Who decides, recorded beside the user's account.");
    private readonly Option<string> _value = command.Flag("--value", "PRICE", "The index value to settle at.");
    private readonly AgainstOptions _against = new(command);
    private readonly Option<string> _format = command.Flag("--format", "table|jsonl|csv", "How to print. A table on a terminal, otherwise JSON Lines.");

    private enum Verb
    {
        Status,
        Log,
        Halt,
        Resume,
        Settle,
        Void,
        Rules,
    }

    public static Command Create()
    {
        var command = new Command("control", Help);
        var control = new ControlCommand(command);
        command.Arguments.Add(control._words);
        command.SetAction(control.Execute);
        return command;
    }

    private static string Note(string text) => text.Trim() is { Length: > 0 and <= Decision.MaxNoteLength } note
        ? note
        : throw new FormatException($"give from 1 to {Decision.MaxNoteLength:N0} characters.");

    private void Execute(ParseResult call)
    {
        var (verb, subjects) = ReadAction(call);
        var format = call.Read(_format, Values.Choice<OutputFormat>, OutputOptions.DefaultFormat);
        var decide = Plan(call, verb, subjects);
        if (decide is null)
        {
            Action<string, OutputFormat> print = verb == Verb.Status ? StatusPrinter.PrintStatus : StatusPrinter.PrintDecisions;
            print(_journal.Read(call, waits: false), format);
            return;
        }

        var reason = call.Read<string?>(_reason, Note, null) ?? throw new UsageException("say why with --reason.");
        var by = call.Read(_by, name => $"{Note(name)} ({Decision.CurrentUser})", Decision.CurrentUser);
        var writer = new EventWriter(StandardStream.Output, format, EventTypes.Numbered);
        decide(new OperatorConsole(_journal.Read(call, waits: false), by, reason, made =>
        {
            writer.Accept(made);
            writer.Flush();
        }));
    }

    private (Verb, string[]) ReadAction(ParseResult call) => (call.GetValue(_words) ?? []) switch
    {
        var words when Array.Find(words, word => word.StartsWith("--", StringComparison.Ordinal)) is { } flag =>
            throw new UsageException(
                $"'{flag}' is not understood here. {Suggestions.DidYouMean(flag, command.Options.Select(option => option.Name))}".TrimEnd()),
        [var word, .. var rest] => (Words<Verb>.Find(word) ?? throw new UsageException($"'{word}' is no action. {Words<Verb>.Remedy(word)}"), rest),
        _ => throw new UsageException($"give the journal's folder and an action: {string.Join(", ", Words<Verb>.All)}."),
    };

    /// <summary>What a call decides; null for one that only prints.</summary>
    private Action<OperatorConsole>? Plan(ParseResult call, Verb verb, string[] subjects) =>
        (verb, subjects, call.Read(_value, Price.Parse), _against.IsGiven(call)) switch
        {
            (Verb.Settle, [_, ..], { } price, false) => console => console.Settle(subjects, price),
            (Verb.Settle, _, null, true) => console => console.SettleFrom(_against.Opener(call), subjects),
            (Verb.Settle, _, _, _) => throw new UsageException("settle takes either contracts and --value, or --against."),
            (_, _, not null, _) or (_, _, _, true) => throw new UsageException("--value and --against belong to settle."),
            (Verb.Status or Verb.Log, [], _, _) => null,
            (Verb.Halt, [_, ..], _, _) => console => console.HaltOrResume(DecisionKind.Halt, subjects),
            (Verb.Resume, [_, ..], _, _) => console => console.HaltOrResume(DecisionKind.Resume, subjects),
            (Verb.Void, [_, ..], _, _) => console => console.Void(subjects),
            (Verb.Rules, [var file], _, _) => console => console.LoadRules(file),
            (Verb.Halt or Verb.Resume, _, _, _) => throw new UsageException("name the underlying."),
            (Verb.Void, _, _, _) => throw new UsageException("name the contract."),
            _ => throw new UsageException($"{Words<Verb>.Of(verb)} takes {(verb == Verb.Rules ? "one file" : "nothing more")}."),
        };
}
