using System.Text;
using Touchline.Market;

namespace Touchline.Operations.Monitoring;

/// <summary>An index between its nearest barriers, as SVG. The lines of the barriers step where a bracket was touched and relisted.</summary>
internal sealed class IndexChart
{
    private const int Width = 300, Height = 110, Margin = 7;

    private readonly Point[] _points;
    private readonly double _low, _range;

    /// <param name="points">At least one, in time order.</param>
    public IndexChart(Point[] points)
    {
        _points = points;
        var levels = points.SelectMany(point => point.Barriers is var (floor, ceiling, _) ? new[] { point.Value, floor, ceiling } : [point.Value]).ToList();
        _low = levels.Min(level => level.Nanos);
        _range = Math.Max(1, levels.Max(level => level.Nanos) - _low);
    }

    public string Svg() => $"""
        <svg viewBox="0 0 {Width} {Height}" role="img" aria-label="The index between its barriers">
        <path class="barrier" d="{Line(point => point.Barriers?.Floor)}{Line(point => point.Barriers?.Ceiling)}"/>
        <path class="index" d="{Line(point => point.Value)}"/>
        <path class="flagged" d="{Line(point => point.IsFlagged ? point.Value : null)}"/>
        {string.Concat(_points.Where(point => point.Touches).Select(point => $"""<circle cx="{X(point):0.#}" cy="{Y(point.Value):0.#}" r="3.5"/>"""))}
        </svg>
        """;

    private double X(Point point) => Width - Margin - ((Width - (2.0 * Margin)) * (_points[^1].Second - point.Second) / IndexHistory.Seconds);

    private double Y(Price price) => Height - Margin - ((Height - (2.0 * Margin)) * (price.Nanos - _low) / _range);

    private string Line(Func<Point, Price?> level)
    {
        var (path, isBroken) = (new StringBuilder(), true);
        foreach (var point in _points)
        {
            if (level(point) is { } price)
            {
                path.Append(isBroken ? $"M{X(point):0.#} {Y(price):0.#}h0" : $"L{X(point):0.#} {Y(price):0.#}");
            }

            isBroken = level(point) is null;
        }

        return path.ToString();
    }
}
