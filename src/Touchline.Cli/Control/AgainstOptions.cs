using System.CommandLine;
using Touchline.Cli.Inputs;
using Touchline.Cli.Shell;
using Touchline.Files;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Offline.Replay;
using Touchline.Output;

namespace Touchline.Cli.Control;

/// <summary>The flags that name an audit's other recording, and say how to read it.</summary>
internal sealed class AgainstOptions
{
    private readonly Option<string[]> _against;
    private readonly InputOptions _inputs;

    public AgainstOptions(Command command)
    {
        _against = command.Flags("--against", "FILE...", "The other recording: captures, tick files, or another processor's journal.");
        _against.AllowMultipleArgumentsPerToken = true;
        _inputs = new InputOptions(command, _against);
    }

    public bool IsGiven(ParseResult call) => call.IsGiven(_against);

    /// <summary>Opens the recording, given the underlying that rows without a symbol belong to unless a flag names one.</summary>
    public Func<string?, IInputSource> Opener(ParseResult call)
    {
        var paths = IsGiven(call) ? _inputs.Paths(call) : throw new UsageException("name the other recording with --against.");
        var reading = _inputs.Reading(call);
        return underlying => InputFiles.Open(paths, reading with { Underlying = reading.Underlying ?? underlying }) switch
        {
            JournalSource journal => journal,
            var files => new StrayTicks(files, Messages.Warning),
        };
    }
}
