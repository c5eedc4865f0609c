using Touchline.Market;
using Touchline.Output.Records;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;

namespace Touchline.Offline.Settling;

/// <summary>A contract's terms as the fields of an event. Every contract has the same fields, in the same order.</summary>
internal static class TermSheet
{
    public static RecordField[] Of(NfxContract contract, ContractMonth? month) =>
        [.. Trading(contract), .. Settling(contract), .. Option(contract.Option), .. Dates(month)];

    private static RecordField[] Trading(NfxContract contract) =>
    [
        new("contract", contract.Code),
        new("symbol", contract.Symbol),
        new("chapter", contract.Chapter),
        new("name", contract.Name),
        new("size", contract.Size),
        new("unit", contract.Unit),
        new("tick", contract.Tick),
        RecordField.Decimal("tick_value", contract.DollarsAt(contract.Tick)),
        new("floor", contract.Floor),
        new("price_limit", contract.PriceLimit),
        new("non_reviewable_range", contract.NonReviewableRange),
        new("block_minimum", contract.BlockMinimum),
        new("back_month_block_minimum", contract.BackMonthBlockMinimum),
        new("block_report_minutes", contract.BlockReportMinutes),
        new("tas_months", contract.TasMonths > 0 ? contract.TasMonths : null),
    ];

    private static RecordField[] Settling(NfxContract contract) =>
    [
        new("family", Words<SettlementFamily>.Of(contract.Family)),
        new("settles_on", contract.Legs.Count > 0 ? contract.Legs[0].Name : null),
        new("less", contract.Legs is [_, var second] ? second.Name : null),
        new("operator", Word(contract.Power?.Operator)?.ToUpperInvariant()),
        new("location", contract.Power?.Node),
        new("market", Word(contract.Power?.Market)),
        new(
            "block",
            contract.Power?.Hours switch { HourBlock.TwoBySixteen => "2x16", HourBlock.SevenByEight => "7x8", var other => Word(other) }),
    ];

    private static RecordField[] Option(OptionTerms? option) =>
    [
        new("underlying", option?.Underlying.Code),
        new("style", Word(option?.Style)),
        new("strike_step", option?.StrikeStep),
        new("strikes_each_side", option?.StrikesEachSide),
        new("exercises_at_the_money_calls", option?.ExercisesAtTheMoneyCalls),
        new("takes_contrary_instructions", option?.TakesContraryInstructions),
    ];

    private static RecordField[] Dates(ContractMonth? month) =>
    [
        new("month", month?.Month.Iso()),
        new("last_trading_day", month is null ? null : month.LastTradingDay?.ToString("O") ?? "announced"),
        new("trading_ends", month?.TradingEnds),
        new("expires", month?.Expires),
        new("final_settlement_date", month?.FinalSettlementDate?.ToString("O")),
        new("hours", month?.Contract.Power is { } power ? PowerHours.Count(power, month.Month) : null),
    ];

    private static string? Word<TEnum>(TEnum? value)
        where TEnum : struct, Enum => value is { } known ? Words<TEnum>.Of(known) : null;
}
