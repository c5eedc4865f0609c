using System.CommandLine;
using Touchline.Market;

namespace Touchline.Cli.Shell;

/// <summary>Declares flags, and reads their values with parsers that throw <see cref="FormatException"/>.</summary>
internal static class FlagExtensions
{
    public static Option<string> Flag(this Command command, string name, string value, string description) =>
        command.With(new Option<string>(name) { HelpName = value, Description = description });

    /// <summary>A flag that may be given several times.</summary>
    public static Option<string[]> Flags(this Command command, string name, string value, string description) =>
        command.With(new Option<string[]>(name) { HelpName = value, Description = description });

    public static Option<bool> Switch(this Command command, string name, string description) =>
        command.With(new Option<bool>(name) { Description = description });

    /// <summary>The flag's value, or <paramref name="absent"/> without the flag.</summary>
    public static T Read<T>(this ParseResult call, Option<string> flag, Func<string, T> parse, T absent) =>
        call.GetValue(flag) is { } text ? Parse(flag, text, parse) : absent;

    /// <summary>The flag's value, or null without the flag.</summary>
    public static T? Read<T>(this ParseResult call, Option<string> flag, Func<string, T> parse)
        where T : struct => call.GetValue(flag) is { } text ? Parse(flag, text, parse) : null;

    public static bool IsGiven(this ParseResult call, Option flag) => call.GetResult(flag) is { Implicit: false };

    /// <summary>The values of a flag that may be repeated, and may list several with commas between.</summary>
    public static T[] ReadList<T>(this ParseResult call, Option<string[]> flag, Func<string, T> parse) =>
        [.. (call.GetValue(flag) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).Select(text => Parse(flag, text, parse))];

    public static T[] ReadAll<T>(this ParseResult call, Option<string[]> flag, Func<string, T> parse) =>
        Array.ConvertAll(call.GetValue(flag) ?? [], text => Parse(flag, text, parse));

    private static Option<T> With<T>(this Command command, Option<T> option)
    {
        command.Options.Add(option);
        return option;
    }

    private static T Parse<T>(Option flag, string text, Func<string, T> parse)
    {
        try
        {
            return parse(text);
        }
        catch (FormatException wrong)
        {
            throw new UsageException($"{flag.Name}: {wrong.Message}");
        }
    }
}
