using Touchline.Market;

namespace Touchline.Offline.Replay;

/// <summary>One line of progress on a terminal. It stays away when events are scrolling past there too.</summary>
internal sealed class ProgressLine : IDisposable
{
    private const string Erase = "\r\e[K";
    private const int Width = 24;
    private const int IntervalMilliseconds = 100;

    private readonly bool _isWanted = !Console.IsErrorRedirected && Console.IsOutputRedirected;
    private long _nextDraw;

    public void Show(double? done, Timestamp? reached)
    {
        if (!_isWanted || Environment.TickCount64 < _nextDraw || reached is not { } time)
        {
            return;
        }

        _nextDraw = Environment.TickCount64 + IntervalMilliseconds;
        var bar = done is { } share ? $"[{new string('#', (int)(Math.Clamp(share, 0, 1) * Width)),-Width}] {share * 100,3:0}%  " : "";
        Console.Error.Write($"{Erase}{bar}at {Timestamp.FromUnixSeconds(time.UnixSeconds)}");
    }

    public void Dispose()
    {
        if (_nextDraw > 0)
        {
            Console.Error.Write(Erase);
        }
    }
}
