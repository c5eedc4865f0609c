using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Pipeline.Threading;

namespace Touchline.Cli.Run;

/// <summary>The flags that place the stages on cores and say how they wait.</summary>
internal sealed class CoreOptions(Command command)
{
    public const string Syntax = "feed=N,engine=N,output=N";

    private static readonly string[] Stages = ["feed", "engine", "output"];

    private readonly Option<string> _cores = command.Flag(
        "--cores", Syntax, "The core of each stage, or one core for all, or 'any'. Stages on one core share a thread. Default: the highest cores.");

    private readonly Option<string> _wait = command.Flag(
        "--wait", "spin|yield|block", "What an idle stage does. Default: spin if that leaves a core free, otherwise block.");

    public Placement Read(ParseResult call)
    {
        var placement = call.Read(_cores, Parse, Placement.ForThisHost());
        return placement with { Wait = call.Read(_wait, Values.Choice<WaitMode>, placement.Wait) };
    }

    /// <summary>Reads <c>feed=2,engine=3,output=4</c>, <c>2,3,4</c> or <c>2</c>. A stage that is left out is not pinned.</summary>
    public static Placement Parse(string text)
    {
        var parts = text.Split(',', StringSplitOptions.TrimEntries);
        var cores = text.Contains('=') ? ByName(parts)
            : parts is [var all] ? [Core(all), Core(all), Core(all)]
            : parts.Length == Stages.Length ? Array.ConvertAll(parts, Core)
            : throw new FormatException($"'{text}' does not say which stage goes where. Write {Syntax}.");
        return Placement.Of(cores[0], cores[1], cores[2]);
    }

    private static int?[] ByName(string[] parts)
    {
        var cores = new Dictionary<string, int?>();
        foreach (var part in parts)
        {
            if (part.ToLowerInvariant().Split('=', StringSplitOptions.TrimEntries) is not [var stage, var core] || !Stages.Contains(stage))
            {
                throw new FormatException($"'{part}' is not a stage and its core. {Suggestions.DidYouMean(part.Split('=')[0], Stages) ?? $"Write {Syntax}."}");
            }

            if (!cores.TryAdd(stage, Core(core)))
            {
                throw new FormatException($"the {stage} stage is placed twice.");
            }
        }

        return Array.ConvertAll(Stages, cores.GetValueOrDefault);
    }

    private static int? Core(string text) => text == "any" ? null : (int)Values.Integer(text, 0, Placement.MaxCores - 1);
}
