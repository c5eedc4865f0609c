using System.CommandLine;
using Touchline.Market;

namespace Touchline.Cli.Shell;

/// <summary>The flags of every command that prints events: <c>--format</c> and <c>--emit</c>.</summary>
/// <param name="command">The command that gains the flags.</param>
/// <param name="types">The types of event that it prints.</param>
internal sealed class OutputOptions(Command command, params string[] types)
{
    private readonly Option<string> _format =
        command.Flag("--format", "table|jsonl|csv", "How to print events. A table on a terminal, otherwise JSON Lines.");

    private readonly Option<string[]> _emit = command.Flags("--emit", "TYPE,...", $"Print only these types of event: {string.Join(", ", types)}.");

    public static OutputFormat DefaultFormat => Console.IsOutputRedirected ? OutputFormat.Jsonl : OutputFormat.Table;

    public OutputFormat Format(ParseResult call) => ChosenFormat(call) ?? DefaultFormat;

    public OutputFormat? ChosenFormat(ParseResult call) => call.Read(_format, Values.Choice<OutputFormat>);

    /// <summary>The types asked for, or null without the flag.</summary>
    public IReadOnlySet<string>? Emit(ParseResult call) =>
        call.ReadList(_emit, text => Known(text.ToLowerInvariant())) is [_, ..] asked ? asked.ToHashSet() : null;

    private string Known(string type) => types.Contains(type)
        ? type
        : throw new FormatException($"'{type}' is no type of event. {Suggestions.DidYouMean(type, types) ?? $"The types are {string.Join(", ", types)}."}");
}
