using Touchline.Feeds.Mdp;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Sources;

/// <summary>The settings for reading recorded files.</summary>
internal sealed record ReadOptions
{
    /// <summary>The instrument of rows that name none.</summary>
    public string? Underlying { get; init; }

    /// <summary>Whether rows may stay without an instrument when neither they, their path nor the user gives one.</summary>
    public bool AllowsUnnamed { get; init; }

    public TableOptions Text { get; init; } = new();

    /// <summary>How captures are decoded. Its mappings name the ids of DBN files and tables too.</summary>
    public FeedSettings Feed { get; init; } = new();

    /// <summary>Opens a folder that is one source, such as a journal; gives null for a folder of files.</summary>
    public Func<string, IInputSource?> OpenFolder { get; init; } = _ => null;

    /// <summary>Turns the vector parser off, so that tests can compare it with the general one.</summary>
    public bool ReadsCellByCell { get; init; }

    public Action<string> Notice => Text.Notice;
}
