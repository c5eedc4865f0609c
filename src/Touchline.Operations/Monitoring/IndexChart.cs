using System.Text;
using Touchline.Market;

namespace Touchline.Operations.Monitoring;

/// <summary>An index between its nearest barriers, as SVG. The lines of the barriers step where a bracket was touched and relisted.</summary>
internal sealed class IndexChart
{
    private const int Width = 300, Height = 130, Left = 54, Right = 294, Top = 8, Bottom = 110, SecondsBetweenMarks = 180;

    private readonly Point[] _points;
    private readonly int _decimals;
    private readonly double _low, _range;

    /// <param name="points">At least one, in time order.</param>
    /// <param name="decimals">Those of the index.</param>
    public IndexChart(Point[] points, int decimals)
    {
        (_points, _decimals) = (points, decimals);
        var levels = points.SelectMany(point => point.Barriers is var (floor, ceiling, _) ? new[] { point.Value, floor, ceiling } : [point.Value]).ToList();
        var (low, high) = (levels.Min(level => level.Nanos), levels.Max(level => level.Nanos));
        _range = Math.Max(4.0 * Digits.PowerOfTen(Price.MaxDecimals - decimals), high - low);
        _low = ((low + (double)high) / 2) - (_range / 2);
    }

    private long Newest => _points[^1].Second;

    public string Svg() => $"""
        <svg viewBox="0 0 {Width} {Height}" role="img" aria-label="The index between its barriers">
        <g class="axes">{PriceAxis()}{TimeAxis()}</g>
        <path class="barrier" d="{Line(point => point.Barriers?.Floor)}{Line(point => point.Barriers?.Ceiling)}"/>
        <path class="index" d="{Line(point => point.Value)}"/>
        <path class="flagged" d="{Line(point => point.IsFlagged ? point.Value : null)}"/>
        {string.Concat(_points.Where(point => point.Touches).Select(Dot))}
        </svg>
        """;

    private double X(long second) => Right - ((Right - Left) * (double)(Newest - second) / IndexHistory.Seconds);

    private double Y(Price price) => Bottom - ((Bottom - Top) * (price.Nanos - _low) / _range);

    private string Dot(Point point) => $"""<circle cx="{X(point.Second):0.#}" cy="{Y(point.Value):0.#}" r="3.5"/>""";

    /// <summary>Two to five round prices.</summary>
    private string PriceAxis()
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(_range / 2)));
        var step = (long)(power * (_range / power >= 10 ? 5 : _range / power >= 4 ? 2 : 1));
        var decimals = Math.Clamp(Price.MaxDecimals - (int)Math.Round(Math.Log10(power)), 0, _decimals);
        var marks = new StringBuilder();
        for (var level = (long)Math.Ceiling(_low / step) * step; level <= _low + _range; level += step)
        {
            var y = Y(new Price(level));
            marks.Append($"""<path d="M{Left} {y:0.#}H{Right}"/><text x="{Left - 5}" y="{y + 3.5:0.#}" text-anchor="end">""")
                .Append($"{new Price(level).ToString(decimals)}</text>");
        }

        return marks.ToString();
    }

    private string TimeAxis()
    {
        var marks = new StringBuilder();
        for (var second = Newest - (Newest % SecondsBetweenMarks); second >= Newest - IndexHistory.Seconds; second -= SecondsBetweenMarks)
        {
            marks.Append($"""<path d="M{X(second):0.#} {Top}V{Bottom + 4}"/><text x="{Math.Min(X(second), Width - 16):0.#}" y="{Height - 4}" """)
                .Append($"""text-anchor="middle">{DateTimeOffset.FromUnixTimeSeconds(second):HH:mm}</text>""");
        }

        return marks.ToString();
    }

    private string Line(Func<Point, Price?> level)
    {
        var (path, isBroken) = (new StringBuilder(), true);
        foreach (var point in _points)
        {
            if (level(point) is { } price)
            {
                path.Append(isBroken ? $"M{X(point.Second):0.#} {Y(price):0.#}h0" : $"L{X(point.Second):0.#} {Y(price):0.#}");
            }

            isBroken = level(point) is null;
        }

        return path.ToString();
    }
}
