using Touchline.Market;

namespace Touchline.Offline.Replay;

internal static class InputSources
{
    /// <summary>The rest of a source's inputs, one by one, for work that is not timed.</summary>
    public static IEnumerable<Input> ReadAll(this IInputSource source)
    {
        var batch = new Input[1024];
        for (int count; (count = source.Read(batch)) > 0;)
        {
            for (var at = 0; at < count; at++)
            {
                yield return batch[at];
            }
        }
    }
}
