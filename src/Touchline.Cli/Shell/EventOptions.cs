using System.CommandLine;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Shell;

/// <summary><see cref="OutputOptions"/> for the commands that print the engine's events.</summary>
internal sealed class EventOptions(Command command, bool takesParquet = false)
{
    private readonly OutputOptions _output = new(command, [.. Words<EventType>.All]) { TakesParquet = takesParquet };

    public EventTypes Types(ParseResult call) => EventTypes.Named(_output.Emit(call));

    public OutputFormat Format(ParseResult call) => _output.Format(call);

    /// <summary>Whether the user left both the format and the types to the command.</summary>
    public bool AreDefault(ParseResult call) => _output.ChosenFormat(call) is null && _output.Emit(call) is null;

    public PrintSettings Printing(ParseResult call) => new() { Format = Format(call), Types = [.. Enum.GetValues<EventType>().Where(Types(call).Contains)] };

    public Stream? OpenParquet(ParseResult call) => _output.OpenParquet(call);

    public EventWriter OpenWriter(ParseResult call, Stream? output = null) => new(output ?? StandardStream.Output, _output.Format(call), Types(call));
}
