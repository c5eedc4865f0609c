using System.CommandLine;
using System.Globalization;
using Touchline.Cli.Contracts;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using Touchline.Settlement.Prices;
using static Touchline.Settlement.Catalog.SettlementFamily;

namespace Touchline.Cli.Settle;

/// <summary>Which of a Treasury's two prices the ticks give.</summary>
internal enum QwapKind
{
    Daily,
    Closing,
}

/// <summary>The flags of <c>settle</c>. One that would have no effect on the contract is refused, not ignored.</summary>
internal sealed class SettleOptions
{
    private readonly Command _command;
    private readonly List<(Option Flag, Func<NfxContract, bool> Applies)> _flags = [];
    private readonly MonthOptions _month;
    private readonly Option<string> _contract = new("--contract") { Required = true };
    private readonly Option<DateOnly?> _lastDay = new("--last-day") { CustomParser = Arguments.Date };
    private readonly Option<DateOnly?> _date = new("--date") { CustomParser = Arguments.Date };
    private readonly Option<bool> _partial = new("--partial");
    private readonly Option<Price?> _step = new("--round-to") { CustomParser = given => Arguments.Parse(given, PositivePrice) };
    private readonly Option<Halves?> _halves = new("--halves") { CustomParser = Arguments.Choice<Halves> };
    private readonly Option<string[]> _expiries = new("--expiry");
    private readonly Option<long?> _lastDays =
        new("--last-days") { CustomParser = given => Arguments.Parse(given, text => Values.Integer(text, 1, 31)) };

    public SettleOptions(Command command)
    {
        _command = command;
        Add(_contract, "SYMBOL", "The contract's symbol or chapter. 'touchline contracts' searches them.");
        _month = new(command, "The contract month.", required: true);
        Add(Explain, null, "List each observation, used or left out, and why.");
        Add(_partial, null, "Allow prices that stop early, and give the period to date.", each => !IsTreasury(each));
        Add(Series, "NAME", "The symbol, location or column to read. Give it again for a spread's second leg.");
        Add(_lastDay, "DATE", "The last trading day, where the exchange announces it.");
        Add(
            _date,
            "DATE",
            "The day of a daily price or an early exercise.",
            each => each.Family is ReferenceCopy or TreasuryQwap or OptionExercise);
        Add(_step, "STEP", "Round to this step. The default is the tick.");
        Add(_halves, "away-from-zero|up|even", "Where a half goes. The default is away from zero, or up for a Treasury.");
        Add(Less, "FILE", "Spreads: the prices to subtract.", each => each.Legs.Count > 1);
        Add(_expiries, "DATE,...", "ICE means: the day on which each ICE leg's front month expires.", IsIceMean);
        Add(_lastDays, "N", "Freight: average only the last N index days.", each => Priced(each).Family == FreightAverage);
        Add(IntervalEnding, null, "Power: a plain file's times are the ends of their intervals.", each => each.Power is not null);
        Add(
            Qwap,
            "daily|closing",
            "Treasuries: the ticks are prices, or yields. The default is yields on the last trading day.",
            IsTreasury);
        Add(Minute, "HH:MM", "Treasuries: when the settlement minute starts, in Eastern time. The default is 14:59.", IsTreasury);
        Add(Fallback, "PRICE", "Treasuries: the exchange's price, for a minute without a two-sided market.", IsTreasury);
        Add(Strikes, null, "Options: list the strikes instead, from the future's daily settlement prices.", IsOption);
        Add(Positions, "FILE", "Options: exercise and assign these positions (account,right,strike,quantity[,instruction]).", IsOption);
        Add(Seed, "N", "Options: the seed of the assignment. The default is 0.", IsOption);
    }

    public Option<bool> Explain { get; } = new("--explain");

    public Option<string[]> Series { get; } = new("--series");

    public Option<string[]> Less { get; } = new("--less");

    public Option<bool> IntervalEnding { get; } = new("--interval-ending");

    public Option<QwapKind?> Qwap { get; } = new("--qwap") { CustomParser = Arguments.Choice<QwapKind> };

    public Option<TimeOnly?> Minute { get; } = new("--minute") { CustomParser = given => Arguments.Parse(given, TimeOfDay) };

    public Option<Price?> Fallback { get; } = new("--fallback") { CustomParser = given => Arguments.Parse(given, PositivePrice) };

    public Option<bool> Strikes { get; } = new("--strikes");

    public Option<string> Positions { get; } = new("--positions");

    public Option<long?> Seed { get; } =
        new("--seed") { CustomParser = given => Arguments.Parse(given, text => Values.Integer(text, 0, long.MaxValue)) };

    public SettlementRequest Request(ParseResult call)
    {
        var name = call.GetRequiredValue(_contract);
        var contract = NfxCatalog.Find(name) ?? throw new UsageException($"--contract: {NfxCatalog.WhyNotFound(name)}");
        var forTicks =
            IsTreasury(contract) ? [] : _command.Options.Where(flag => flag.Name is "--underlying" or "--map" or "--count-fills");
        var foreign = _flags.Where(each => !each.Applies(contract)).Select(each => each.Flag).Concat(forTicks);
        if (foreign.FirstOrDefault(flag => IsGiven(call, flag)) is { } idle)
        {
            throw new UsageException($"{idle.Name} does not apply to {contract.Code}, {contract.Name}.");
        }

        var request = new SettlementRequest(_month.Of(call, contract)! with { AnnouncedLastDay = call.GetValue(_lastDay) })
        {
            Partial = call.GetValue(_partial),
            LastDays = (int?)call.GetValue(_lastDays),
            Expiries = MonthOptions.Dates(call, _expiries),
            Date = call.GetValue(_date),
            Step = call.GetValue(_step),
            Halves = call.GetValue(_halves),
        };
        return Conflict(call, request) is { } conflict ? throw new UsageException(conflict) : request;
    }

    private string? Conflict(ParseResult call, SettlementRequest request) => request switch
    {
        { Contract.Option.IsCalendarYear: true, Month.Month.Month: not 1 } =>
            $"--month: {request.Contract.Code} delivers a year. Give its January.",
        _ when request.Date > request.Month.LastTradingDay => $"--date: {request.Month} stops trading on {request.Month.LastTradingDay:O}.",
        _ when request.Month.AnnouncedLastDay is { } last
            && (last < request.Month.Day(1, monthsLater: -3) || last > request.Month.Day(31)) =>
            $"--last-day: {last:O} is neither in {request.Month.Month.Iso()} nor in the three months before it.",
        _ when !request.Expiries.All(request.Month.Holds) => $"--expiry: give the expiry that falls in {request.Month.Month.Iso()}.",
        _ when request.Expiries.Count > Priced(request.Contract).Legs.Count(leg => leg.Publisher == Publisher.Ice) =>
            "--expiry: give one day for each ICE leg.",
        _ when call.GetValue(Series)?.Length > Math.Max(1, request.Contract.Legs.Count) => "--series: give one name for each leg.",
        _ when IsGiven(call, Strikes) && new Option[] { Positions, Explain, _partial, _step }.Any(flag => IsGiven(call, flag)) =>
            "--strikes works out no price, so it takes no --positions, --explain, --partial or --round-to.",
        _ when IsGiven(call, Positions) && request.Partial => "--positions: nothing is exercised on a partial price.",
        _ when IsGiven(call, Seed) && !IsGiven(call, Positions) => "--seed needs --positions.",
        _ => null,
    };

    private void Add(Option flag, string? value, string description, Func<NfxContract, bool>? applies = null)
    {
        (flag.HelpName, flag.Description) = (value, description);
        _command.Options.Add(flag);
        _flags.Add((flag, applies ?? (_ => true)));
    }

    private static bool IsGiven(ParseResult call, Option flag) => call.GetResult(flag) is { Implicit: false };

    private static NfxContract Priced(NfxContract contract) => contract.Option?.Underlying ?? contract;

    private static bool IsTreasury(NfxContract contract) => contract.Family == TreasuryQwap;

    private static bool IsOption(NfxContract contract) => contract.Family == OptionExercise;

    private static bool IsIceMean(NfxContract contract) =>
        Priced(contract) is { Family: FrontMonthAverage or CrackSpreadAverage, Legs: [.., { Publisher: Publisher.Ice }] };

    private static Price PositivePrice(string text) =>
        Price.Parse(text) is { Nanos: > 0 } price ? price : throw new FormatException($"'{text}' is not above zero.");

    private static TimeOnly TimeOfDay(string text) =>
        TimeOnly.TryParseExact(text, "H:mm", CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time
            : throw new FormatException($"'{text}' is not a time of day such as 13:59.");
}
