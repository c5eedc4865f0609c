using System.Globalization;
using Touchline.Market;
using Touchline.Operations.Reports.Outliers;

namespace Touchline.Operations.Reports.Logs;

/// <summary>A comment line of a log that describes a slow packet or a pause: a word, and then pairs such as <c>total=91000</c>.</summary>
internal sealed class OutlierLine
{
    /// <summary>Later than the year 2100, and safe to add to another such number.</summary>
    private const long MaxValue = long.MaxValue / 2;

    private readonly Dictionary<string, string> _fields = [];

    private OutlierLine(string[] pairs)
    {
        foreach (var pair in pairs.Select(pair => pair.Split('=', 2)))
        {
            _fields[pair[0]] = pair is [_, var value] ? value : throw new FormatException("an outlier's field has no value");
        }
    }

    private ThreadUsage Usage => new(this["faults"] + this["major_faults"], this["voluntary"], this["involuntary"]);

    /// <summary>A missing field is zero, and so is a negative one, which means that the clock was set.</summary>
    private long this[string key] => !_fields.TryGetValue(key, out var text) ? 0
        : long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value) && value < MaxValue ? Math.Max(0, value)
        : throw new FormatException($"an outlier's {key} is not a whole number in range");

    /// <summary>Adds what a comment describes. Any other comment is passed over.</summary>
    /// <exception cref="FormatException">The line is damaged.</exception>
    public static void Read(string comment, WorstPackets into)
    {
        if (comment.Split(' ', StringSplitOptions.RemoveEmptyEntries) is not [("#Slow" or "#Stall" or "#Busy") and var kind, var first, .. var rest]
            || !first.Contains('='))
        {
            return;
        }

        var line = new OutlierLine([first, .. rest]);
        if (kind == "#Slow")
        {
            into.Add(new SlowPacket(new Timestamp(line["arrived"]), line["total"], line["socket"], line["feed"], line["engine"], line["output"], line.Usage)
            {
                Id = line["packet"] > 0 ? $"{line["channel"]}/{line["packet"]}" : null,
                Ahead = line["ahead"],
            });
        }
        else
        {
            into.Add(new Pause(new Timestamp(line["at"]), line["length"], kind == "#Stall" ? Activity.Idle : Activity.Timers, line.Usage));
        }
    }
}
