using System.CommandLine.Parsing;
using Touchline.Market;

namespace Touchline.Cli.Shell;

/// <summary>Parsers for the values of flags, to be set as an option's <c>CustomParser</c>.</summary>
internal static class Arguments
{
    public static TEnum? Choice<TEnum>(ArgumentResult argument)
        where TEnum : struct, Enum => Parse(argument, Values.Choice<TEnum>);

    public static DateOnly? Date(ArgumentResult argument) => Parse(argument, Values.Date);

    /// <summary>Applies a parser that throws <see cref="FormatException"/>, and reports its message under the flag's name.</summary>
    public static T? Parse<T>(ArgumentResult argument, Func<string, T> parse)
        where T : struct
    {
        try
        {
            return parse(argument.Tokens[^1].Value);
        }
        catch (FormatException wrong)
        {
            argument.AddError($"{(argument.Parent as OptionResult)?.Option.Name ?? argument.Argument.Name}: {wrong.Message}");
            return null;
        }
    }
}
