using Touchline.Market;
using Touchline.Output.Records;
using Touchline.Settlement.Dates;
using Touchline.Settlement.Options;
using Touchline.Settlement.Prices;

namespace Touchline.Offline.Settling;

/// <summary>What a settlement price is.</summary>
internal enum Basis
{
    Final,
    Daily,

    /// <summary>The price of an option's future, which decides its exercise.</summary>
    Underlying,

    /// <summary>Set by the exchange, because none could be computed.</summary>
    Fallback,
}

/// <summary>Prints the events of one contract month's settlement.</summary>
internal sealed class SettlementPrinter(OutputFormat format, IReadOnlySet<string>? emit, ContractMonth month) : IDisposable
{
    public static readonly string[] Types = ["settlement", "observation", "strike", "exercised", "assigned", "lapsed"];

    private static readonly string[] Columns =
    [
        "time", "contract", "month", "basis", "price", "unrounded", "observations", "partial", "through", "value", "last_trading_day",
        "final_settlement_date", "delivery", "used", "reason", "source",
        "account", "right", "strike", "call", "put", "quantity", "future", "futures",
    ];

    private readonly RecordPrinter _printer = new(format, emit, Columns);
    private readonly int _decimals = month.Contract.Tick.Decimals;

    public void Observations(Worksheet sheet)
    {
        foreach (var (seen, used, reason) in sheet.Lines.OrderBy(line => line.Observation.Time))
        {
            _printer.Print(
                "observation",
                new("time", seen.Time), new("price", seen.Price), new("delivery", seen.Delivery?.Iso()),
                new("used", used), new("reason", reason), new("source", seen.Place));
        }
    }

    public void Settlement(SettlementPrice result, Basis basis, Timestamp time) => _printer.Print(
        "settlement",
        new("time", time),
        new("contract", month.Contract.Code),
        new("month", month.Month.Iso()),
        new("basis", Words<Basis>.Of(basis)),
        new("price", result.Price, _decimals),
        RecordField.Decimal("unrounded", result.Unrounded.ToString()),
        new("observations", result.Observations),
        new("partial", result.Working.PartialThrough is null ? null : true),
        new("through", result.Working.PartialThrough?.ToString("O")),
        RecordField.Decimal("value", basis == Basis.Underlying ? null : month.Contract.DollarsAt(result.Price)),
        new("last_trading_day", month.LastTradingDay?.ToString("O")),
        new("final_settlement_date", month.FinalSettlementDate?.ToString("O")));

    public void Strike(Price strike, Observation underlying) => _printer.Print(
        "strike",
        new("time", underlying.Time),
        new("contract", month.Contract.Code),
        new("month", month.Month.Iso()),
        new("strike", strike, _decimals),
        new("price", underlying.Price, _decimals),
        new("call", Words<Moneyness>.Of(Strikes.Against(OptionRight.Call, strike, underlying.Price))),
        new("put", Words<Moneyness>.Of(Strikes.Against(OptionRight.Put, strike, underlying.Price))));

    /// <summary>One event for each month of futures that the lots become, or one if they lapse.</summary>
    public void Outcome(ExerciseOutcome outcome, Timestamp time)
    {
        RecordField[] lots =
        [
            new("time", time), new("contract", month.Contract.Code), new("month", month.Month.Iso()),
            new("account", outcome.Position.Account), new("right", Words<OptionRight>.Of(outcome.Position.Right)),
            new("strike", outcome.Position.Strike, _decimals), new("quantity", outcome.Lots),
        ];
        var type = Words<Fate>.Of(outcome.Fate);
        if (outcome.Fate == Fate.Lapsed)
        {
            _printer.Print(type, lots);
        }

        foreach (var (delivery, futures) in outcome.Futures(month))
        {
            _printer.Print(
                type,
                [.. lots, new("future", month.Contract.Option!.Underlying.Code), new("delivery", delivery.Iso()), new("futures", futures)]);
        }
    }

    public void Dispose() => _printer.Dispose();
}
