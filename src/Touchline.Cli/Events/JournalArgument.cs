using System.CommandLine;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Cli.Events;

/// <summary>The journal that a command reads.</summary>
internal sealed class JournalArgument
{
    private readonly Argument<string?> _folder = new("DIR")
    {
        Description = "The folder given to 'touchline run --journal'.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public JournalArgument(Command command) => command.Arguments.Add(_folder);

    public bool IsGiven(ParseResult call) => call.GetValue(_folder) is not null;

    /// <param name="call">The call.</param>
    /// <param name="waits">Whether the command can wait for a journal that is not there yet.</param>
    public string Read(ParseResult call, bool waits)
    {
        const string remedy = "Give the folder of 'touchline run --journal'.";
        var folder = call.GetValue(_folder) is { Length: > 0 } given ? given : throw new UsageException("give the journal's folder.");
        if (folder.StartsWith("--", StringComparison.Ordinal) && !Directory.Exists(folder))
        {
            throw new UsageException($"'{folder}' is not understood here.");
        }

        if (File.Exists(folder))
        {
            throw new InputException(folder, "this is a file, and a journal is a folder", remedy);
        }

        if (!LogFolder.HoldsLog(folder))
        {
            var cause = Directory.Exists(folder) ? "this folder holds no journal" : "there is no such folder";
            Messages.Note(waits ? $"{folder}: {cause} yet; waiting for it." : throw new InputException(folder, cause, remedy));
        }

        return folder;
    }
}
