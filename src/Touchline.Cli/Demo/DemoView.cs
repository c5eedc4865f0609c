using Touchline.Engine;
using Touchline.Market;
using Touchline.Operations.Monitoring;
using Touchline.Output;

namespace Touchline.Cli.Demo;

/// <summary>Draws each index between its nearest barriers, and the latest touches, in place on an 80 by 24 terminal. It allocates nothing.</summary>
internal sealed class DemoView(Stream terminal, IEnumerable<string> underlyings, byte[]?[] news) : IEventOutput
{
    private const long FrameNanos = 80 * Timestamp.NanosPerMillisecond;
    private const long HighlightNanos = 45 * Timestamp.NanosPerSecond;
    private const int TrackWidth = 37;

    private readonly UnderlyingState[] _rows = [.. underlyings.Select(name => new UnderlyingState(new Symbol(name)))];
    private readonly EngineEvent[] _recent = new EngineEvent[7 - news.Length];
    private readonly byte[] _frame = new byte[16 << 10];
    private Timestamp _drawnAt, _time;
    private long _values, _touches;
    private int _linesDrawn;

    public void Accept(in EngineEvent engineEvent)
    {
        foreach (var row in _rows)
        {
            if (row.Name == engineEvent.Underlying)
            {
                row.Accept(engineEvent);
            }
        }

        _time = Timestamp.Max(_time, engineEvent.Time);
        _values += engineEvent.Type == EventType.Index ? 1 : 0;
        _touches += engineEvent.Type == EventType.Touched ? 1 : 0;
        if (engineEvent.Type == EventType.Touched || engineEvent.Reason == Reason.Relist)
        {
            _recent.AsSpan(1).CopyTo(_recent);
            _recent[^1] = engineEvent;
        }
    }

    public void Flush()
    {
    }

    public void Poll(Timestamp now)
    {
        if (Math.Abs(now - _drawnAt) >= FrameNanos && _values > 0)
        {
            _drawnAt = now;
            Draw();
        }
    }

    private static void EndLine(ref TextCursor text) => text.Put("\e[0m\e[K\n"u8);

    private static void PutClock(ref TextCursor text, Timestamp time)
    {
        var second = (int)(time.UnixSeconds % 86_400);
        text.PutDigits(second / 3600, 2);
        text.Put(':');
        text.PutDigits(second / 60 % 60, 2);
        text.Put(':');
        text.PutDigits(second % 60, 2);
    }

    private static void PutRight(ref TextCursor text, Price price, int decimals)
    {
        Span<byte> digits = stackalloc byte[Price.MaxLength];
        var length = price.Write(digits, decimals);
        text.PadTo(text.Length + 10 - length);
        text.Put(digits[..length]);
    }

    private static void PutTrack(ref TextCursor text, double share)
    {
        var at = (int)Math.Round(Math.Clamp(share, 0, 1) * (TrackWidth - 1));
        text.Put(" \e[2m├"u8);
        for (var i = 0; i < TrackWidth; i++)
        {
            text.Put(i != at ? "─"u8 : share is < 0.15 or > 0.85 ? "\e[0;1;31m●\e[0;2m"u8 : "\e[0;1;32m●\e[0;2m"u8);
        }

        text.Put("┤\e[0m"u8);
    }

    private static void PutRecent(ref TextCursor text, scoped in EngineEvent e)
    {
        var (start, underlying) = (text.Length, e.Underlying);
        PutClock(ref text, e.Time);
        text.PadTo(start + 10);
        text.Put(underlying.Utf8);
        text.PadTo(start + 19);
        text.Put(e.Type == EventType.Touched ? "\e[1;33mtouched\e[0m   "u8 : "relisted  "u8);
        text.Put(e.Contract.Floor, e.Contract.Decimals);
        text.Put(" to "u8);
        text.Put(e.Contract.Ceiling, e.Contract.Decimals);
        if (e.Type == EventType.Touched)
        {
            text.Put(", at its "u8);
            text.Put(Spelling.Of(e.Side));
            text.Put(", by "u8);
            text.Put(e.Value, e.Decimals);
        }
    }

    private void Draw()
    {
        var text = new TextCursor(_frame);
        for (var i = 0; i < _linesDrawn; i++)
        {
            text.Put("\e[A"u8);
        }

        text.Put("\r\e[1mSimulated market\e[0m  "u8);
        PutClock(ref text, _time);
        text.Put(" UTC   index values: "u8);
        text.Put(_values);
        text.Put("   touches: "u8);
        text.Put(_touches);
        EndLine(ref text);
        text.Put("\e[2m            index     floor             nearest barriers               ceiling"u8);
        EndLine(ref text);
        foreach (var row in _rows)
        {
            PutRow(ref text, row);
            EndLine(ref text);
        }

        EndLine(ref text);
        foreach (ref readonly var recent in _recent.AsSpan())
        {
            if (recent.Seq > 0)
            {
                PutRecent(ref text, recent);
            }

            EndLine(ref text);
        }

        foreach (var line in news)
        {
            text.Put(line);
            EndLine(ref text);
        }

        _linesDrawn = text.Written.Count((byte)'\n');
        terminal.Write(text.Written);
    }

    private void PutRow(ref TextCursor text, UnderlyingState row)
    {
        var (name, index) = (row.Name, row.Index);
        text.Put(_time - row.TouchedAt < HighlightNanos ? "\e[1;33m"u8 : default);
        text.Put(name.Utf8);
        text.Put("       "u8[name.Utf8.Length..]);
        if (index.Seq == 0)
        {
            return;
        }

        PutRight(ref text, index.Value, index.Decimals);
        if (row.Nearest is var (floor, ceiling, decimals))
        {
            PutRight(ref text, floor, decimals);
            PutTrack(ref text, (double)(index.Value.Nanos - floor.Nanos) / Math.Max(1, ceiling.Nanos - floor.Nanos));
            PutRight(ref text, ceiling, decimals);
        }
        else
        {
            text.Put("\e[2m                       no touch brackets"u8);
        }
    }
}
