using Touchline.Venue.Matching;
using Touchline.Venue.Nfx;

namespace Touchline.Offline.Matching;

/// <summary>Numbers for the names of accounts, traders or groups, in order of first mention.</summary>
internal sealed class Numbering
{
    private readonly OrderedDictionary<string, bool> _names = [];

    public string? this[int number] => number < 0 ? null : _names.GetAt(number).Key is { Length: > 0 } name ? name : null;

    public int Of(string name)
    {
        _names.TryAdd(name, true, out var number);
        return number;
    }
}

/// <summary>
/// Numbers for the file's order ids. Those that nothing refers to any longer are forgotten, so a file may be of any length.
/// </summary>
internal sealed class OrderIds
{
    private const int Slack = 1 << 16;

    private readonly Dictionary<string, long> _numbers = [];
    private readonly Dictionary<long, string> _names = [];
    private long _last;
    private int _sweepAt = Slack;

    public string? this[long number] => _names.GetValueOrDefault(number);

    public long Of(string name)
    {
        if (!_numbers.TryGetValue(name, out var number))
        {
            _numbers.Add(name, number = ++_last);
            _names.Add(number, name);
        }

        return number;
    }

    public void Sweep(TradingSystem system)
    {
        if (_names.Count < _sweepAt)
        {
            return;
        }

        HashSet<long> traded = [];
        foreach (var trade in system is NfxSystem nfx ? nfx.Reviews.OnRecord : [])
        {
            traded.Add(trade.Buyer.Id);
            traded.Add(trade.Seller.Id);
        }

        foreach (var (number, name) in _names)
        {
            if (!traded.Contains(number) && system.Find(number) is null)
            {
                _names.Remove(number);
                _numbers.Remove(name);
            }
        }

        _sweepAt = (2 * _names.Count) + Slack;
    }
}
