using System.Net;
using System.Text;

namespace Touchline.Operations.Reports.Page;

/// <summary>One chart as inline SVG: a grid between two axes, and marks on it. The style sheet gives each class its look.</summary>
internal sealed class Plot
{
    private const int Top = 10, Bottom = 26, Right = 36;

    private readonly StringBuilder _svg = new();
    private readonly Axis _across;
    private readonly Axis _up;
    private readonly int _width;
    private readonly int _height;
    private readonly int _left;

    public Plot(string description, Axis across, Axis up, int width = 520, int height = 250, int left = 58)
    {
        (_across, _up, _width, _height, _left) = (across, up, width, height, left);
        Put($"<svg viewBox='0 0 {width} {height}' role='img' aria-label='{WebUtility.HtmlEncode(description)}'>");
        foreach (var (at, label) in across.Marks)
        {
            Put($"<path class='grid' d='M{X(at)} {Top}V{height - Bottom}'/>");
            Put($"<text x='{X(at)}' y='{height - 8}' text-anchor='middle'>{WebUtility.HtmlEncode(label)}</text>");
        }

        foreach (var (at, label) in up.Marks)
        {
            Put($"<path class='grid' d='M{left} {Y(at)}H{width - Right}'/>");
            Put($"<text x='{left - 8}' y='{Y(at)}' dy='4' text-anchor='end'>{WebUtility.HtmlEncode(label)}</text>");
        }
    }

    /// <summary>Draws a line, or a dot for a single point. The hint shows under the pointer.</summary>
    public void Line(int run, string style, string hint, params IEnumerable<(double Across, double Up)> points)
    {
        var places = points.Select(point => $"{X(point.Across)} {Y(point.Up)}").ToArray();
        var path = places is [var only] ? $"{only}h0" : string.Join('L', places);
        var dot = places.Length == 1 ? " dot" : "";
        Put($"<path class='run{run} {style}{dot}' d='M{path}'><title>{WebUtility.HtmlEncode(hint)}</title></path>");
    }

    public override string ToString() => $"{_svg}</svg>";

    private double X(double value) => Math.Round(_left + (_across.Share(value) * (_width - _left - Right)), 1);

    private double Y(double value) => Math.Round(_height - Bottom - (_up.Share(value) * (_height - Top - Bottom)), 1);

    private void Put(string markup) => _svg.Append(markup);
}
