using System.Diagnostics.CodeAnalysis;
using Touchline.Feeds.Mdp;
using Touchline.Files.Layouts;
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

    /// <summary>The built-in catalog unless another is given. It is parsed only when a file needs it.</summary>
    [AllowNull]
    public LayoutCatalog Layouts { get => field ?? LayoutCatalog.Standard; init; }

    /// <summary>What an empty bid or ask means; by default, what the vendor's layout says, or else that it is absent.</summary>
    public EmptySide? EmptySide { get; init; }

    /// <summary>Whether the paths of the files name several instruments, so that <see cref="Underlying"/> must not merge them.</summary>
    public bool PathsNameSeveral { get; init; }

    /// <summary>How captures are decoded. Its mappings name the ids of DBN files and tables too.</summary>
    public FeedSettings Feed { get; init; } = new();

    /// <summary>Opens a folder that is one source, such as a journal; gives null for a folder of files.</summary>
    public Func<string, IInputSource?> OpenFolder { get; init; } = _ => null;

    /// <summary>Turns the vector parser off, so that tests can compare it with the general one.</summary>
    public bool ReadsCellByCell { get; init; }

    public Action<string> Notice => Text.Notice;
}
