using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Reports;

/// <summary>The seconds that one market maker spent in each standing under Nadex Rule 4.4(a)(iv), summed over the open books of a class.</summary>
internal sealed class MakerTime(string account, string contractClass, string? contract)
{
    private readonly Dictionary<Standing, decimal> _seconds = [];

    public string Account => account;

    public string Class => contractClass;

    /// <summary>Null where it covers the whole class.</summary>
    public string? Contract => contract;

    public decimal OpenSeconds => _seconds.Values.Sum();

    /// <summary>The share of the open time that was quoted within the terms or under a relief.</summary>
    public decimal Met => 1 - (this[Standing.Missed] / OpenSeconds);

    public decimal this[Standing standing] => _seconds.GetValueOrDefault(standing);

    public static IEnumerable<MakerTime> Of(IEnumerable<Step> steps, Period period, bool byContract)
    {
        var (times, current) = (new Dictionary<(string, string), MakerTime>(), new Dictionary<(string, string), StandingChange>());
        Timestamp end = default;
        foreach (var step in steps)
        {
            end = step.Time;
            foreach (var change in step.Entries.OfType<StandingChange>())
            {
                if (current.Remove((change.Account, change.Contract), out var before))
                {
                    Count(before, change.Time);
                }

                if (change.Standing != Standing.NoDuty)
                {
                    current[(change.Account, change.Contract)] = change;
                }
            }
        }

        current.Values.ToList().ForEach(standing => Count(standing, end));
        return times.Values.Where(time => time.OpenSeconds > 0)
            .OrderBy(time => time.Account, StringComparer.Ordinal).ThenBy(time => time.Contract ?? time.Class, StringComparer.Ordinal);

        void Count(StandingChange standing, Timestamp until)
        {
            var key = (standing.Account, byContract ? standing.Contract : standing.Class);
            times.TryAdd(key, new MakerTime(standing.Account, standing.Class, byContract ? standing.Contract : null));
            times[key]._seconds[standing.Standing] =
                times[key][standing.Standing] + ((decimal)period.NanosOf(standing.Time, until) / Timestamp.NanosPerSecond);
        }
    }
}
