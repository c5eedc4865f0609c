using System.CommandLine;
using Touchline.Market;

namespace Touchline.Cli.Shell;

/// <summary>The flags of every command that prints events: <c>--format</c> and <c>--emit</c>.</summary>
internal sealed class OutputOptions
{
    private readonly string[] _types;

    private readonly Option<OutputFormat?> _format = new("--format")
    {
        Description = "How to print events. A table on a terminal, otherwise JSON Lines.",
        HelpName = "table|jsonl|csv",
        CustomParser = Arguments.Choice<OutputFormat>,
    };

    private readonly Option<string[]> _emit;

    /// <param name="command">The command that gains the flags.</param>
    /// <param name="types">The types of event that it prints.</param>
    public OutputOptions(Command command, params string[] types)
    {
        _types = types;
        _emit = new("--emit") { Description = $"Print only these types of event: {string.Join(", ", types)}.", HelpName = "TYPE,..." };
        command.Options.Add(_format);
        command.Options.Add(_emit);
    }

    public static OutputFormat DefaultFormat => Console.IsOutputRedirected ? OutputFormat.Jsonl : OutputFormat.Table;

    public OutputFormat Format(ParseResult call) => ChosenFormat(call) ?? DefaultFormat;

    public OutputFormat? ChosenFormat(ParseResult call) => call.GetValue(_format);

    /// <summary>The types asked for, or null without the flag.</summary>
    public IReadOnlySet<string>? Emit(ParseResult call)
    {
        if (call.GetValue(_emit) is not { Length: > 0 } lists)
        {
            return null;
        }

        var asked = lists.SelectMany(list => list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries)).ToHashSet();
        return asked.FirstOrDefault(type => !_types.Contains(type)) is { } unknown
            ? throw new UsageException(
                $"--emit: '{unknown}' is no type of event. {Suggestions.DidYouMean(unknown, _types) ?? $"The types are {string.Join(", ", _types)}."}")
            : asked;
    }
}
