using Touchline.Platform.Linux;

namespace Touchline.Gateway.Access;

/// <summary>Notices that outsiders can cause, from any thread. A flood of them is counted rather than printed.</summary>
internal sealed class ThrottledNotices(Action<string> notify)
{
    private readonly TokenBucket _bucket = new(perSecond: 5, burst: 200);
    private long _leftOut;

    public void Note(string text)
    {
        lock (_bucket)
        {
            _bucket.Spend(0, Uptime.Nanos);
            if (_bucket.IsOverdrawn)
            {
                _leftOut++;
                return;
            }

            _bucket.Spend(1, Uptime.Nanos);
            notify(_leftOut == 0 ? text : $"{text} ({_leftOut} notices before this one were left out.)");
            _leftOut = 0;
        }
    }
}
