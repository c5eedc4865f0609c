using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Output;

/// <summary>A set of types of event.</summary>
internal readonly record struct EventTypes(int Mask)
{
    /// <summary>Every event that has a sequence number, which is all but the indicative value.</summary>
    public static EventTypes Numbered => new(~(1 << (int)EventType.Indicative));

    public static EventTypes Of(params IEnumerable<EventType> types) => new(types.Aggregate(0, (mask, type) => mask | (1 << (int)type)));

    /// <summary>The types that these words name; without any, <see cref="Numbered"/>.</summary>
    public static EventTypes Named(IEnumerable<string>? words) =>
        words is null ? Numbered : Of(words.Select(Words<EventType>.Find).OfType<EventType>());

    public bool Contains(EventType type) => (Mask & (1 << (int)type)) != 0;
}
