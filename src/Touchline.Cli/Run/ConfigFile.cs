using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Engine.Toml;
using Touchline.Market;

namespace Touchline.Cli.Run;

/// <summary>A TOML file whose keys are a command's flags without their dashes. A flag on the command line prevails.</summary>
internal static class ConfigFile
{
    /// <summary>Runs an action on the call with the file's settings added. A wrong value from the file is reported at its line.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="config">The flag that names the file.</param>
    /// <param name="keysOf">The command that the file is for. Another command takes only the keys that it has flags for.</param>
    /// <param name="action">What to run.</param>
    public static int Apply(ParseResult call, Option<string> config, Command keysOf, Func<ParseResult, int> action)
    {
        if (call.GetValue(config) is not { } path)
        {
            return action(call);
        }

        var command = call.CommandResult.Command;
        var table = TomlFile.Read(path).Allow([.. keysOf.Options.Where(flag => flag.Name != config.Name).Select(Key)]);
        var taken = command.Options.Where(flag => table[Key(flag)] is not null && call.GetResult(flag) is not { Implicit: false }).ToList();
        var added = taken.SelectMany(flag => Arguments(flag, table[Key(flag)]!, Path.GetDirectoryName(path)));
        try
        {
            var merged = call.RootCommandResult.Command.Parse([.. call.Tokens.Select(token => token.Value), .. added], Invocation.Parsing);
            return merged.Errors is [var error, ..] ? throw new UsageException(error.Message) : action(merged);
        }
        catch (UsageException wrong) when (taken.Find(flag => wrong.Message.StartsWith($"{flag.Name}: ", StringComparison.Ordinal)) is { } flag)
        {
            throw new InputException(table[Key(flag)]!.Place, wrong.Message[2..].TrimEnd('.'));
        }
    }

    private static string Key(Option flag) => flag.Name[2..];

    private static IEnumerable<string> Arguments(Option flag, TomlValue value, string? folder)
    {
        if (flag.ValueType == typeof(bool))
        {
            return value.Boolean() ? [flag.Name] : [];
        }

        // { feed = 2, engine = 3 } reads as feed=2,engine=3.
        var texts = value.IsTable ? value.Table().Values.Select(each => $"{each.Key}={each.Text()}") : value.List().Select(each => each.Text());
        if (texts.Contains(""))
        {
            throw value.Wrong("it is empty", "Give a value, or remove the line.");
        }

        if (!flag.ValueType.IsArray)
        {
            texts = [flag.HelpName?.Contains(',') == true ? string.Join(',', texts) : value.Text()];
        }

        return texts.Select(text => $"{flag.Name}={(flag.HelpName is "FILE" or "DIR" ? Path.Combine(folder ?? "", text) : text)}");
    }
}
