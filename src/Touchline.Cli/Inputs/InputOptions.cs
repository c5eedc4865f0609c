using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Files;
using Touchline.Files.Layouts;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Cli.Inputs;

/// <summary>The arguments of every command that reads recorded ticks: the files, and how to read them.</summary>
internal sealed class InputOptions
{
    private readonly Command _command;
    private readonly Option<string[]>? _filesFlag;
    private readonly Option<string> _underlying, _layouts, _emptySide;
    private readonly TextOptions _text;
    private readonly DecodeOptions _decode;

    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Tick files, captures, journals or folders, merged by time; - is standard input. Each format is told by its content.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    /// <param name="command">The command that gains the flags.</param>
    /// <param name="filesFlag">The flag that names the files; by default they are the command's arguments.</param>
    public InputOptions(Command command, Option<string[]>? filesFlag = null)
    {
        (_command, _filesFlag) = (command, filesFlag);
        if (filesFlag is null)
        {
            command.Arguments.Add(_files);
        }

        _underlying = command.Flag("--underlying", "NAME", "The one underlying wanted, such as EUR/USD or CL. Rows without a symbol belong to it.");
        (_text, _decode) = (new TextOptions(command), new DecodeOptions(command));
        _emptySide = command.Flag(
            "--empty-side", "absent|unchanged", "What an empty bid or ask means. It is absent, unless the vendor's layout says otherwise.");
        _layouts = command.Flag("--layouts", "FILE", "A TOML file that adds headings, vendors' layouts and symbol spellings to the built-in ones.");
    }

    /// <summary>The files named. The parser takes a mistyped flag for one, so that is caught here.</summary>
    public string[] Paths(ParseResult call)
    {
        var paths = (_filesFlag is null ? call.GetValue(_files) : call.GetValue(_filesFlag)) ?? [];
        if (Array.Find(paths, path => path is ['-', _, ..] && !Path.Exists(path)) is { } flag)
        {
            var suggestion = Suggestions.DidYouMean(flag.Split('=')[0], _command.Options.Select(option => option.Name));
            throw new UsageException($"'{flag}' is not understood here. {suggestion}".TrimEnd());
        }

        return paths.Count(InputFile.StandardInput) > 1 ? throw new UsageException("standard input can be read only once.")
            : paths is [] ? throw new UsageException("name a file to read, or - for standard input.")
            : paths;
    }

    /// <summary>The underlying asked for, in capitals and with a pair spelled as <c>EUR/USD</c>; null without the flag.</summary>
    public string? Underlying(ParseResult call) => call.Read(
        _underlying,
        name => name.Trim() is { Length: > 0 } given ? InstrumentNames.Spell(given) : throw new FormatException("the name is empty."),
        absent: null);

    /// <summary>The names of the first files, for a page's heading.</summary>
    public string Title(ParseResult call) => Paths(call) is var paths && paths is [InputFile.StandardInput] ? "standard input"
        : string.Join(", ", paths.Take(3).Select(path => Path.GetFileName(path.TrimEnd('/')))) + (paths.Length > 3 ? $" and {paths.Length - 3} more" : "");

    public TableOptions Table(ParseResult call) => _text.Table(call);

    public ReadOptions Reading(ParseResult call)
    {
        LayoutCatalog.Preload();
        return new()
        {
            Underlying = Underlying(call),
            Text = Table(call),
            EmptySide = call.Read(_emptySide, Values.Choice<EmptySide>),
            Layouts = call.Read(_layouts, path => LayoutCatalog.Parse(TextOptions.ReadToml(path), path), null),
            Feed = _decode.Settings(call),
            OpenFolder = folder => JournalSource.Open(folder, Messages.Warning),
        };
    }

    /// <summary>The files as one source, which is a <see cref="JournalSource"/> where a journal is all that was named.</summary>
    public IInputSource Open(ParseResult call) => InputFiles.Open(Paths(call), Reading(call));
}
