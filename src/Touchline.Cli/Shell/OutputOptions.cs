using System.CommandLine;
using Touchline.Files.Parquet;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Shell;

/// <summary>The flags of every command that prints events: <c>--format</c> and <c>--emit</c>.</summary>
/// <param name="command">The command that gains the flags.</param>
/// <param name="types">The types of event that it prints.</param>
internal sealed class OutputOptions(Command command, params string[] types)
{
    private readonly Option<string> _format =
        command.Flag("--format", "table|jsonl|csv", "How to print events. A table on a terminal, otherwise JSON Lines.");

    private readonly Option<string[]> _emit = command.Flags("--emit", "TYPE,...", $"Print only these types of event: {string.Join(", ", types)}.");

    /// <summary>Whether <c>--format parquet</c> is offered. The command then prints CSV into <see cref="OpenParquet"/>.</summary>
    public bool TakesParquet
    {
        get;
        init => (field, _format.HelpName) = (value, value ? $"{_format.HelpName}|parquet" : _format.HelpName);
    }

    public static OutputFormat DefaultFormat => Console.IsOutputRedirected ? OutputFormat.Jsonl : OutputFormat.Table;

    public OutputFormat Format(ParseResult call) => ChosenFormat(call) ?? DefaultFormat;

    public OutputFormat? ChosenFormat(ParseResult call) => IsParquet(call) ? OutputFormat.Csv : call.Read(_format, Values.Choice<OutputFormat>);

    /// <summary>Standard output as a Parquet file, where that is the format.</summary>
    public Stream? OpenParquet(ParseResult call) => IsParquet(call) ? ParquetOnStandardOutput() : null;

    public static Stream ParquetOnStandardOutput() => Console.IsOutputRedirected
        ? new ParquetOutput(StandardStream.Output)
        : throw new UsageException("--format: Parquet is not for a terminal. Send it to a file, such as with > out.parquet.");

    /// <summary>The types asked for, or null without the flag.</summary>
    public IReadOnlySet<string>? Emit(ParseResult call) =>
        call.ReadList(_emit, text => Known(text.ToLowerInvariant())) is [_, ..] asked ? asked.ToHashSet() : null;

    private bool IsParquet(ParseResult call) => TakesParquet && "parquet".Equals(call.GetValue(_format), StringComparison.OrdinalIgnoreCase);

    private string Known(string type) => types.Contains(type)
        ? type
        : throw new FormatException($"'{type}' is no type of event. {Suggestions.DidYouMean(type, types) ?? $"The types are {string.Join(", ", types)}."}");
}
