using System.Text;
using Touchline.Files;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Files;

/// <summary>All that came of reading some files: each tick in words, the notices, and the error that ended it, if one did.</summary>
internal sealed class Reading
{
    private Reading(ReadOptions? options, Func<ReadOptions, IInputSource> open)
    {
        options ??= new ReadOptions();
        try
        {
            using var source = open(options with { Text = options.Text with { Notice = Notices.Add } });
            ReadAll(source);
        }
        catch (InputException fault)
        {
            Error = fault.Message;
        }
    }

    public List<Tick> Ticks { get; } = [];

    public List<string> Rows { get; } = [];

    public List<string> Places { get; } = [];

    public List<InstrumentDefinition> Definitions { get; } = [];

    public List<string> Notices { get; } = [];

    public IEnumerable<string> Warnings => Notices.Where(notice => notice.StartsWith("warning: ", StringComparison.Ordinal));

    public string? Error { get; }

    /// <summary>The rows of a reading that must have had no error.</summary>
    public List<string> All => Error is null ? Rows : throw new InvalidOperationException(Error);

    public static Reading OfFiles(ReadOptions? options, params string[] paths) => new(options, heard => InputFiles.Open(paths, heard));

    public static Reading OfFiles(params string[] paths) => OfFiles(null, paths);

    public static Reading OfStream(Stream stream, string path = "ticks", ReadOptions? options = null) =>
        new(options, heard => InputFiles.Open(InputFile.Pipe(stream, Path.GetFileName(path), path), heard));

    public static Reading OfBytes(byte[] bytes, string path = "ticks", ReadOptions? options = null) => OfStream(new MemoryStream(bytes), path, options);

    /// <summary>Reads a text whose rows are of the instrument X, unless they say otherwise.</summary>
    public static Reading OfText(string text, TableOptions? options = null) =>
        OfBytes(Encoding.UTF8.GetBytes(text), options: new ReadOptions { Underlying = "X", Text = options ?? new TableOptions() });

    private void ReadAll(IInputSource source)
    {
        var (batch, symbols) = (new Input[IInputSource.SmallestBatch], new Dictionary<int, Symbol>());
        for (int count; (count = source.Read(batch)) > 0;)
        {
            foreach (var (index, input) in batch[..count].Index())
            {
                if (input.Kind == InputKind.Definition)
                {
                    symbols[input.Definition.Instrument] = input.Definition.Symbol;
                    Definitions.Add(input.Definition);
                }
                else if (input is { Kind: InputKind.Tick, Tick: var tick })
                {
                    Ticks.Add(tick);
                    Places.Add(source.PlaceOf(index));
                    Rows.Add($"{tick.Time} {symbols[tick.Instrument]} {(tick.Kind == TickKind.Quote ? $"{tick.Bid}/{tick.Ask}" : $"{tick.Size}@{tick.Price}")}");
                }
            }
        }
    }
}
