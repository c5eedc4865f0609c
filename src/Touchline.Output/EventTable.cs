using Touchline.Engine;

namespace Touchline.Output;

/// <summary>Events as aligned rows for a person to read.</summary>
internal static class EventTable
{
    private const int UnderlyingColumn = 26;
    private const int TypeColumn = 38;
    private const int ValueColumn = 50;
    private const int DetailColumn = 61;

    public static ReadOnlySpan<byte> Header => "time                      underlying  event       value      detail\n"u8;

    public static void Write(ref TextCursor line, scoped in EngineEvent e)
    {
        var start = line.Length;
        var underlying = e.Underlying;

        // A tick's nanoseconds would push the columns out of line.
        line.Put(e.Time.AddNanos(-(e.Time.UnixNanos % 1_000_000)));
        line.PadTo(start + UnderlyingColumn);
        line.Put(underlying.Utf8);
        line.PadTo(start + TypeColumn);
        line.Put(Spelling.Of(e.Type));
        line.PadTo(start + ValueColumn);
        if (e.HasValue)
        {
            line.Put(e.Value, e.Decimals);
        }

        line.PadTo(start + DetailColumn);
        WriteDetail(ref line, e);
        line.Put('\n');
    }

    /// <summary>What an event says beyond its time, underlying, type and value.</summary>
    public static void WriteDetail(ref TextCursor line, scoped in EngineEvent e)
    {
        switch (e.Type)
        {
            case EventType.Index or EventType.Indicative:
                line.Put(e.Type == EventType.Index && e.Basis == IndexBasis.Last ? "last "u8 : default);
                line.Put(e.Samples);
                line.Put(" samples"u8);
                break;
            case EventType.Rolled:
                line.PutMonth(e.FromMonth);
                line.Put(" to "u8);
                line.PutMonth(e.ToMonth);
                break;
            case EventType.Feed:
                WriteHealth(ref line, e);
                break;
            default:
                WriteContract(ref line, e);
                break;
        }

        if (e.Flags != IndexWarnings.None)
        {
            line.Put(" ["u8);
            line.PutFlags(e.Flags, between: ", "u8);
            line.Put(']');
        }
    }

    private static void WriteContract(ref TextCursor line, scoped in EngineEvent e)
    {
        if (e.HasContract)
        {
            line.PutContractId(e);
            line.Put("  "u8);
        }

        if (e.Type == EventType.Doubt)
        {
            line.Put(e.From);
            line.Put(" to "u8);
            line.Put(e.To);
            return;
        }

        line.Put(e.Type is EventType.Touched or EventType.Alert ? Spelling.Of(e.Side) : Spelling.Of(e.Reason));
        if (e.Type == EventType.Settled)
        {
            line.Put(", long $"u8);
            line.PutDollars(e.LongCents);
            line.Put(", short $"u8);
            line.PutDollars(e.ShortCents);
        }
    }

    private static void WriteHealth(ref TextCursor line, scoped in EngineEvent e)
    {
        line.Put("channel "u8);
        line.Put(e.Channel);
        line.Put(": "u8);
        line.Put(Spelling.Of(e.Health));
        if (e.Packets > 0)
        {
            line.Put(", packets "u8);
            line.Put(e.FirstPacket);
            line.Put(" to "u8);
            line.Put((long)e.FirstPacket + e.Packets - 1);
        }
    }
}
