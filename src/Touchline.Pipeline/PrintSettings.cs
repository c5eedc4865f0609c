using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline;

/// <summary>How a live processor prints events on standard output. It does so on a thread of its own, so a slow reader holds nothing back.</summary>
public sealed record PrintSettings
{
    /// <summary>JSON Lines by default.</summary>
    public OutputFormat Format { get; init; } = OutputFormat.Jsonl;

    /// <summary>The types of event to print; null for all but indicative values.</summary>
    public IReadOnlyList<EventType>? Types { get; init; }

    internal Stream Stream { get; init; } = StandardStream.Output;

    /// <summary>Makes something else that shows events on a stream, in place of lines.</summary>
    internal Func<Stream, IEventOutput>? View { get; init; }

    /// <summary>How many events may wait in memory; null leaves that to the processor.</summary>
    internal int? BacklogEvents { get; init; }

    /// <summary>A reader that is this far behind is reported.</summary>
    internal TimeSpan ReportedLag { get; init; } = TimeSpan.FromSeconds(5);

    internal IEventOutput Open(Stream stream) =>
        View?.Invoke(stream) ?? new EventWriter(stream, Format, Types is null ? EventTypes.Numbered : EventTypes.Of(Types));
}
