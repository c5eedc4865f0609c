using System.Text;
using Touchline.Market;

namespace Touchline.Files.Streams;

/// <summary>Names the formats that people keep ticks in and that are not read, and says how to convert each.</summary>
internal static class UnreadFormats
{
    /// <summary>Enough bytes to tell each of them.</summary>
    public const int HeadLength = 512;

    private const string Save = "Save it as Parquet or CSV.";
    private const string Export = "Export the ticks as text from that program.";

    private static readonly (int At, string Magic, string Name, string Remedy)[] ByContent =
    [
        (0, "ARROW1", "an Arrow or Feather file", Save),
        (0, "\u0089HDF", "an HDF5 file", Save),
        (0, "Obj\u0001", "an Avro file", Save),
        (0, "SQLite format 3", "an SQLite database", Save),
        (8, "DUCK@", "a DuckDB database", Save),
        (0, "\u0080\u0004\u0095", "a Python pickle", Save),
        (0, "\u0080\u0005\u0095", "a Python pickle", Save),
        (0, "\u0093NUMPY", "a NumPy array", Save),
        (0, "X\n\0\0\0", "an R data file", Save),
        (0, "MATLAB ", "a MATLAB file", Save),
        (0, "kxzipped", "a kdb+ file", "Save the table as CSV."),
        (0, "\u00D0\u00CF\u0011\u00E0", "a spreadsheet's own format", "Save it as CSV."),
        (0, "%PDF-", "a PDF document", "Give the file of ticks."),
        (0, "<?xml", "XML", "Save it as CSV."),
        (0, "<!DOCTYPE", "a web page", "If it was downloaded, check that the download did not fail."),
        (0, "<html", "a web page", "If it was downloaded, check that the download did not fail."),
        (0, "Rar!\u001A", "a RAR archive", "Unpack it first."),
        (257, "ustar", "a tar archive", "Unpack it first."),
        (0, "version https://git-lfs", "a Git LFS pointer", "Fetch the file with 'git lfs pull'."),
    ];

    /// <summary>Why a file is not read, if its first bytes show a known format.</summary>
    public static InputException? OfContent(InputFile file, ReadOnlySpan<byte> head)
    {
        var text = Encoding.Latin1.GetString(head);
        var start = string.Concat(text.TrimStart('\u00EF', '\u00BB', '\u00BF').Take(32).Where(character => character > ' '));
        var (_, _, name, remedy) = start is ['[', '{' or '[', ..]
            ? (0, "", "a JSON array", "Give JSON Lines, with one object on each line, as \"jq -c '.[]'\" writes them.")
            : Array.Find(ByContent, each => text.Length > each.At && text.AsSpan(each.At).StartsWith(each.Magic, StringComparison.Ordinal));
        return name is null ? null : Refusal(file, name, remedy);
    }

    /// <summary>Why a binary file that no reader knows is not read, if its name shows the format.</summary>
    public static InputException? OfName(InputFile file) => Path.GetExtension(file.FullPath).ToLowerInvariant() switch
    {
        ".orc" => Refusal(file, "an ORC file", Save),
        ".arrow" or ".arrows" or ".feather" => Refusal(file, "an Arrow or Feather file", Save),
        ".pkl" or ".pickle" => Refusal(file, "a Python pickle", Save),
        ".rds" or ".rdata" => Refusal(file, "an R data file", Save),
        ".ncd" or ".ntd" or ".nrd" => Refusal(file, "NinjaTrader's own format", Export),
        ".hst" or ".fxt" or ".tkc" or ".hcc" => Refusal(file, "MetaTrader's own format", Export),
        ".depth" => Refusal(file, "Sierra Chart's market depth", "Give the .scid file."),
        _ => null,
    };

    private static InputException Refusal(InputFile file, string name, string remedy) => new(file.Name, $"this is {name}, which is not read", remedy);
}
