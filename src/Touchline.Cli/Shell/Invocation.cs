using System.CommandLine;
using System.CommandLine.Parsing;
using System.Net.Sockets;
using Touchline.Market;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Shell;

/// <summary>Runs a command, and turns what it throws into a message and an exit status.</summary>
internal static class Invocation
{
    public const int Failed = 1;
    public const int WrongCall = 2;

    /// <summary>An argument that starts with @ is just that, and not a file of more arguments.</summary>
    public static ParserConfiguration Parsing { get; } = new() { ResponseFileTokenReplacer = null };

    public static int Run(RootCommand root, string[] arguments)
    {
        var call = root.Parse(arguments is [] ? ["--help"] : arguments, Parsing);
        try
        {
            return call.Errors.Count > 0 && call.Action is not { ClearsParseErrors: true }
                ? throw new UsageException(Describe(call))
                : call.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (UsageException wrong)
        {
            Messages.Error(wrong.Message);
            Messages.Note($"See '{PathOf(call.CommandResult)} --help'.");
            return WrongCall;
        }
        catch (IOException closed) when (StandardStream.ReaderHasGone(closed))
        {
            return 0;
        }
        catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException or SocketException)
        {
            Messages.Error(failure.Message);
            return Failed;
        }
        catch (Exception fault) when (Environment.GetEnvironmentVariable("TOUCHLINE_TRACE") is null)
        {
            Messages.Error($"internal fault ({fault.GetType().Name}): {fault.Message} Set TOUCHLINE_TRACE=1 for a stack trace.");
            return Failed;
        }
    }

    private static string PathOf(CommandResult named) => named.Parent is CommandResult parent ? $"{PathOf(parent)} {named.Command.Name}" : "touchline";

    private static string Describe(ParseResult call)
    {
        var command = call.CommandResult.Command;
        if (call.UnmatchedTokens is not [var unknown, ..])
        {
            return call.Errors[0].Message;
        }

        var names = command.Subcommands.Select(each => each.Name).Concat(command.Options.Select(each => each.Name));
        return $"'{unknown}' is not understood here. {Suggestions.DidYouMean(unknown, names)}".TrimEnd();
    }
}
