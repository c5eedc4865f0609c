using Touchline.Engine;
using Touchline.Output.Records;
using Touchline.Pipeline.Embedding;

namespace Touchline.Cli.Demo;

/// <summary>Counts the demo's events without allocating, and tells what happened in a few lines.</summary>
internal sealed class DemoAccount : ILiveHandler
{
    private readonly long[] _counts = new long[byte.MaxValue + 1];
    private readonly EngineEvent[] _firstTouches = new EngineEvent[8];
    private int _touches;

    public void OnEvent(in EngineEvent engineEvent, LiveEngine engine)
    {
        _counts[(int)engineEvent.Type]++;
        if (engineEvent is { Type: EventType.Settled, Reason: Reason.Touch } && _touches < _firstTouches.Length)
        {
            _firstTouches[_touches++] = engineEvent;
        }
    }

    public void Print()
    {
        var writer = Console.Out;
        writer.WriteLine($"""

            Simulated prices went through a real socket. Each second, Touchline published each underlying's index: a trimmed mean of its
            latest prices. A touch bracket is a contract that ends as soon as the index reaches its floor or its ceiling.

            {Count(EventType.Index):N0} index values were published, {Count(EventType.Listed):N0} contracts listed and {Count(EventType.Settled):N0} settled.
            {Count(EventType.Touched):N0} brackets were touched{(_touches > 0 ? ". These came first:" : ".")}

            """);
        if (_touches > 0)
        {
            TextTable.Print(writer, ["time", "bracket", "index", "buyer gets", "seller gets"], _firstTouches.Take(_touches).Select(each => new[]
            {
                $"{each.Time.ToDateTimeOffset():HH:mm:ss}", each.ContractId!, each.Value.ToString(each.Decimals),
                $"${each.LongCents / 100m:N2}", $"${each.ShortCents / 100m:N2}",
            }));
        }

        writer.WriteLine("\nFor every event, run the demo without --brief. docs/tutorial.md goes on from here.");
    }

    private long Count(EventType type) => _counts[(int)type];
}
