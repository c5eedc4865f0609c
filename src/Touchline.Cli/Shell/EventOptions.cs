using System.CommandLine;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Shell;

/// <summary><see cref="OutputOptions"/> for the commands that print the engine's events.</summary>
internal sealed class EventOptions(Command command)
{
    private readonly OutputOptions _output = new(command, [.. Words<EventType>.All]);

    public EventTypes Types(ParseResult call) => EventTypes.Named(_output.Emit(call));

    public OutputFormat Format(ParseResult call) => _output.Format(call);

    /// <summary>Whether the user left both the format and the types to the command.</summary>
    public bool AreDefault(ParseResult call) => _output.ChosenFormat(call) is null && _output.Emit(call) is null;

    public PrintSettings Printing(ParseResult call) => new() { Format = Format(call), Types = [.. Enum.GetValues<EventType>().Where(Types(call).Contains)] };

    public EventWriter OpenWriter(ParseResult call) => new(StandardStream.Output, _output.Format(call), Types(call));
}
