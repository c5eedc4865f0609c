using Touchline.Files;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Fuzz.Targets;

/// <summary>Reads bytes as the commands read a file: unpacked, told by content, and merged where an archive holds several.</summary>
internal static class FileTargets
{
    /// <summary>A few bytes can unpack to any number of good rows, and reading those is no hang.</summary>
    private const int MostTicks = 100_000;

    private const string Hour = "/EURUSD/2019/01/04/00h_ticks.bi5";
    private const string Lean = "/20200601_cl_tick_quote_202007.csv";

    public static void Read(byte[] bytes) => Read(bytes, Hour, new ReadOptions { Feed = FeedTargets.Small }, []);

    /// <summary>The first byte chooses the flags. The vector parser and the general one must agree.</summary>
    public static void ReadText(byte[] bytes)
    {
        var choice = bytes.FirstOrDefault();
        var (path, options) = (choice == 'L' ? Lean : Hour, new ReadOptions { Text = TextOptions(choice) });
        var (text, quick, careful) = (bytes.Skip(1).ToArray(), new List<Tick>(), new List<Tick>());
        try
        {
            Read(text, path, options, quick);
        }
        finally
        {
            try
            {
                Read(text, path, options with { ReadsCellByCell = true }, careful);
            }
            finally
            {
                InputChecks.Require(quick.SequenceEqual(careful), "both ways through a table give the same ticks");
            }
        }
    }

    public static void Read(byte[] bytes, string path, ReadOptions options, List<Tick> ticks)
    {
        using var source = InputFiles.Open(InputFile.Pipe(new MemoryStream(bytes), "input", path), options);
        var (batch, checks) = (new Input[IInputSource.SmallestBatch], new InputChecks());
        for (int count; ticks.Count < MostTicks && (count = source.Read(batch)) > 0;)
        {
            InputChecks.Require(source.PlaceOf(count - 1).StartsWith("input", StringComparison.Ordinal), "an input has a place");
            foreach (var input in batch.AsSpan(0, count))
            {
                checks.Accept(input);
                if (input.Kind == InputKind.Tick)
                {
                    ticks.Add(input.Tick);
                }
            }
        }
    }

    private static TableOptions TextOptions(byte choice) => choice switch
    {
        (byte)'Z' => new() { TimeZone = LocalClock.FindZone("America/New_York") },
        (byte)'M' => new() { TimeFormat = TimeFormat.Mdy, DecimalMark = DecimalMark.Comma },
        (byte)'E' => new() { TimeFormat = TimeFormat.Excel, Columns = ["time", "-", "price"] },
        (byte)'C' => new() { TimeFormat = TimeFormat.EpochNs, Columns = ["time=Stamp", "price=Close"] },
        _ => new(),
    };
}
