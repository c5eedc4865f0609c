using Touchline.Gateway.Access;
using Touchline.Platform.Linux;

namespace Touchline.Gateway;

/// <summary>Notices that outsiders can cause, from any thread. A flood of them is counted rather than printed.</summary>
internal sealed class Notices(Action<string> notify)
{
    private readonly Allowance _allowance = new(perSecond: 5, burst: 200);
    private long _leftOut;

    public void Note(string text)
    {
        lock (_allowance)
        {
            _allowance.Spend(0, Uptime.Nanos);
            if (_allowance.IsOverdrawn)
            {
                _leftOut++;
                return;
            }

            _allowance.Spend(1, Uptime.Nanos);
            notify(_leftOut == 0 ? text : $"{text} ({_leftOut} notices before this one were left out.)");
            _leftOut = 0;
        }
    }
}
