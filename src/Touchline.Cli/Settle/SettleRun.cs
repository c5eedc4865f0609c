using System.CommandLine;
using Touchline.Cli.Inputs;
using Touchline.Cli.Shell;
using Touchline.Files;
using Touchline.Files.Streams;
using Touchline.Market;
using Touchline.Offline.Settling;
using Touchline.Output;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using Touchline.Settlement.Options;
using Touchline.Settlement.Prices;

namespace Touchline.Cli.Settle;

/// <summary>One call of <c>settle</c>. It prints nothing until everything has been read and worked out.</summary>
internal sealed class SettleRun(ParseResult call, SettleOptions flags, InputOptions inputs, OutputOptions output)
{
    private readonly SettlementRequest _request = flags.Request(call);
    private readonly (QwapKind? Kind, TimeOnly? Minute, Price? Fallback) _treasury = flags.Treasury(call);
    private readonly long _seed = flags.Seed(call);
    private readonly OutputFormat _format = output.Format(call);
    private readonly IReadOnlySet<string>? _emit = output.Emit(call);
    private readonly string[] _series = call.GetValue(flags.Series) ?? [];

    private ContractMonth Month => _request.Month;

    private bool AtExpiry => _request.Date is null || _request.Date == Month.LastTradingDay;

    public void Run()
    {
        if (call.GetValue(flags.Strikes))
        {
            ListStrikes();
            return;
        }

        var (result, basis, time) = Month.Contract.Family == SettlementFamily.TreasuryQwap ? FromTicks() : FromPrices();
        var outcomes = call.GetValue(flags.Positions) is { } path ? RunExercise(path, result.Price) : [];
        result.Working.Warnings.ForEach(Messages.Warning);
        using var printer = new SettlementPrinter(_format, _emit, Month);
        if (call.GetValue(flags.Explain) || _emit?.Contains("observation") == true)
        {
            printer.Observations(result.Working);
        }

        printer.Settlement(result, basis, time);
        outcomes.ForEach(outcome => printer.Outcome(outcome, AtExpiry ? Month.Expires ?? time : time));
    }

    private (SettlementPrice, Basis, Timestamp) FromPrices()
    {
        var lessPaths = call.GetValue(flags.Less) is [_, ..] given ? given : _series.Length > 1 ? inputs.Paths(call) : null;
        string?[] everyPath = [.. inputs.Paths(call), .. lessPaths ?? [], call.GetValue(flags.Positions)];
        if (everyPath.Count(path => path == InputFile.StandardInput) > 1)
        {
            throw new UsageException("standard input can be read only once. Give the other prices or the positions in a file.");
        }

        var prices = Read(inputs.Paths(call), leg: 0);
        var result = FinalSettlement.Of(_request, prices, lessPaths is null ? null : Read(lessPaths, leg: 1));
        var latest = result.Working.Lines.Where(line => line.Used).Max(line => line.Observation.Time);
        return (
            result,
            Month.Contract.Option is not null ? Basis.Underlying : AtExpiry ? Basis.Final : Basis.Daily,
            AtExpiry && result.Working.PartialThrough is null ? Month.TradingEnds ?? latest : latest);
    }

    private (SettlementPrice, Basis, Timestamp) FromTicks()
    {
        var name = SeriesReader.NameOf(inputs.Paths(call));
        var minute = new SettlementMinute(_request, _treasury.Minute ?? SettlementMinute.Usual);
        using (var source = InputFiles.Open(inputs.Paths(call), inputs.Reading(call) with { AllowsUnnamed = true }))
        {
            new TreasuryTicks(minute, _series.FirstOrDefault() ?? inputs.Underlying(call)).Read(source, name);
        }

        var closing = _treasury.Kind is { } kind ? kind == QwapKind.Closing : minute.Day == Month.LastTradingDay;
        if (Qwap.Of(_request, minute, closing, name) is { } result)
        {
            return (result, closing ? Basis.Final : Basis.Daily, minute.End);
        }

        return _treasury.Fallback is { } price
            ? (new(price, Fraction.Of(price), Observations: 0, new()), Basis.Fallback, minute.End)
            : throw new InputException(
                name,
                $"there is no two-sided market from {minute.Start} to {minute.End}",
                $"Under rule {Month.Contract.Chapter}.06(d) the exchange then sets the price: give it with --fallback.");
    }

    private List<ExerciseOutcome> RunExercise(string positions, Price underlying) =>
        new Exercise(Month.Contract.Option!, underlying, AtExpiry, _seed)
            .Run(PositionFile.Read(positions, inputs.Table(call)));

    private void ListStrikes()
    {
        var (strikes, latest) = Strikes.Of(_request, Read(inputs.Paths(call), leg: 0));
        using var printer = new SettlementPrinter(_format, _emit, Month);
        strikes.ForEach(strike => printer.Strike(strike, latest));
    }

    private PriceSeries Read(string[] paths, int leg) =>
        new SeriesReader(Month.Contract, _series.ElementAtOrDefault(leg), inputs.Table(call), call.GetValue(flags.IntervalEnding))
            .Read(paths);
}
