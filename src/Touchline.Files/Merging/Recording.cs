using Touchline.Files.Sources;
using Touchline.Market;

namespace Touchline.Files.Merging;

/// <summary>A source that has yet to be opened.</summary>
/// <param name="Name">What to call it in a message.</param>
/// <param name="Length">Its size in bytes, for progress; null for one that can be opened only once.</param>
/// <param name="Open">Opens it from the start, given the callback for its notices.</param>
internal sealed record Recording(string Name, long? Length, Func<Action<string>, IInputSource> Open);

/// <summary>A source together with the files beneath it.</summary>
/// <param name="source">The source; null for a file that is passed over.</param>
/// <param name="progress">How far the files have been read, where the source cannot tell.</param>
/// <param name="files">What to close with the source.</param>
internal sealed class OpenSource(IInputSource? source, Func<double?>? progress, IDisposable files) : IInputSource
{
    public double? Progress => progress is null ? source?.Progress : progress();

    /// <inheritdoc cref="RecordSource.HasOneSide"/>
    public bool HasOneSide => source is RecordSource { HasOneSide: true };

    public int Read(Span<Input> inputs) => source?.Read(inputs) ?? 0;

    public string PlaceOf(int index) => source?.PlaceOf(index) ?? throw new ArgumentOutOfRangeException(nameof(index));

    public void Dispose()
    {
        source?.Dispose();
        files.Dispose();
    }
}
