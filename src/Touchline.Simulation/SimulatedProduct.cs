using System.Globalization;
using Touchline.Market;

namespace Touchline.Simulation;

/// <summary>How one underlying is simulated.</summary>
/// <param name="Name">The underlying.</param>
/// <param name="Opening">Its first price.</param>
/// <param name="Step">The grid of its prices.</param>
/// <param name="DailyMove">The standard deviation of an ordinary day, as a share of the price.</param>
/// <param name="Months">The codes of a future's delivery months; empty for a currency pair.</param>
internal sealed record SimulatedProduct(string Name, Price Opening, Price Step, double DailyMove, string Months)
{
    private const string MonthCodes = "FGHJKMNQUVXZ";

    public static IReadOnlyList<SimulatedProduct> All { get; } =
    [
        Future("CL", 72.50m, 0.01m, 0.02, MonthCodes),
        Future("NG", 3.250m, 0.001m, 0.03, MonthCodes),
        Future("SI", 30.000m, 0.005m, 0.02, "HKNUZ"),
        Pair("AUD/JPY", 99.000m),
        Pair("AUD/USD", 0.66000m),
        Pair("EUR/GBP", 0.85000m),
        Pair("EUR/JPY", 165.750m),
        Pair("EUR/USD", 1.10500m),
        Pair("GBP/JPY", 195.000m),
        Pair("GBP/USD", 1.30000m),
        Pair("USD/CAD", 1.36000m),
        Pair("USD/CHF", 0.88000m),
        Pair("USD/JPY", 150.000m),
    ];

    public bool IsFuture => Months.Length > 0;

    public static SimulatedProduct Named(string name) =>
        All.FirstOrDefault(product => product.Name == name) ?? throw new ArgumentException($"{name} is not simulated.", nameof(name));

    /// <summary>A pair's name, or a future's two nearest delivery months. One of those is in use on the date and for a week after it.</summary>
    public IEnumerable<Symbol> Symbols(DateOnly date) => IsFuture
        ? Enumerable.Range(1, MonthCodes.Length)
            .Select(date.AddMonths)
            .Where(month => Months.Contains(MonthCodes[month.Month - 1]))
            .Take(2)
            .Select(month => new Symbol(string.Create(CultureInfo.InvariantCulture, $"{Name}{MonthCodes[month.Month - 1]}{month.Year % 10}")))
        : [new Symbol(Name)];

    private static SimulatedProduct Future(string name, decimal opening, decimal step, double dailyMove, string months) =>
        new(name, Price.FromDecimal(opening), Price.FromDecimal(step), dailyMove, months);

    /// <summary>Pairs are quoted in tenths of a pip.</summary>
    private static SimulatedProduct Pair(string name, decimal opening) =>
        Future(name, opening, name.EndsWith("JPY", StringComparison.Ordinal) ? 0.001m : 0.00001m, dailyMove: 0.005, months: "");
}
