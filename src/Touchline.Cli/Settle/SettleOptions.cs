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
    private readonly Option<string> _contract, _lastDay, _date, _step, _halves, _lastDays, _qwap, _minute, _fallback, _seed;
    private readonly Option<string[]> _expiries;
    private readonly Option<bool> _partial;

    public SettleOptions(Command command)
    {
        _command = command;
        _contract = command.Flag("--contract", "SYMBOL", "The contract's symbol or chapter. 'touchline contracts' searches them.");
        _contract.Required = true;
        _month = new(command, "The contract month.", required: true);
        Explain = command.Switch("--explain", "List each observation, used or left out, and why.");
        _partial = For(each => !IsTreasury(each), command.Switch("--partial", "Allow prices that stop early, and give the period to date."));
        Series = command.Flags("--series", "NAME", "The symbol, location or column to read. Give it again for a spread's second leg.");
        _lastDay = command.Flag("--last-day", "DATE", "The last trading day, where the exchange announces it.");
        _date = For(HasDailyPrice, command.Flag("--date", "DATE", "The day of a daily price or an early exercise."));
        _step = command.Flag("--round-to", "STEP", "Round to this step. The default is the tick.");
        _halves = command.Flag("--halves", "away-from-zero|up|even", "Where a half goes. The default is away from zero, or up for a Treasury.");
        Less = For(each => each.Legs.Count > 1, command.Flags("--less", "FILE", "Spreads: the prices to subtract."));
        _expiries = For(IsIceMean, command.Flags("--expiry", "DATE,...", "ICE means: the day on which each ICE leg's front month expires."));
        _lastDays = For(IsFreight, command.Flag("--last-days", "N", "Freight: average only the last N index days."));
        IntervalEnding = For(IsPower, command.Switch("--interval-ending", "Power: a plain file's times are the ends of their intervals."));
        _qwap = For(IsTreasury, command.Flag(
            "--qwap", "daily|closing", "Treasuries: the ticks are prices, or yields. The default is yields on the last trading day."));
        _minute = For(IsTreasury, command.Flag("--minute", "HH:MM", "Treasuries: when the settlement minute starts, in Eastern time. The default is 14:59."));
        _fallback = For(IsTreasury, command.Flag("--fallback", "PRICE", "Treasuries: the exchange's price, for a minute without a two-sided market."));
        Strikes = For(IsOption, command.Switch("--strikes", "Options: list the strikes instead, from the future's daily settlement prices."));
        Positions = For(IsOption, command.Flag(
            "--positions", "FILE", "Options: exercise and assign these positions (account,right,strike,quantity[,instruction])."));
        _seed = For(IsOption, command.Flag("--seed", "N", "Options: the seed of the assignment. The default is 0."));
    }

    public Option<bool> Explain { get; }

    public Option<string[]> Series { get; }

    public Option<string[]> Less { get; }

    public Option<bool> IntervalEnding { get; }

    public Option<bool> Strikes { get; }

    public Option<string> Positions { get; }

    public (QwapKind? Kind, TimeOnly? Minute, Price? Fallback) Treasury(ParseResult call) =>
        (call.Read(_qwap, Values.Choice<QwapKind>), call.Read(_minute, TimeOfDay), call.Read(_fallback, PositivePrice));

    public long Seed(ParseResult call) => call.Read(_seed, text => Values.Integer(text, 0, long.MaxValue), 0);

    public SettlementRequest Request(ParseResult call)
    {
        var name = call.GetRequiredValue(_contract);
        var contract = NfxCatalog.Find(name) ?? throw new UsageException($"--contract: {NfxCatalog.WhyNotFound(name)}");
        var forTicks =
            IsTreasury(contract) ? [] : _command.Options.Where(flag => flag.Name is "--underlying" or "--map" or "--count-fills");
        var foreign = _flags.Where(each => !each.Applies(contract)).Select(each => each.Flag).Concat(forTicks);
        if (foreign.FirstOrDefault(call.IsGiven) is { } idle)
        {
            throw new UsageException($"{idle.Name} does not apply to {contract.Code}, {contract.Name}.");
        }

        var request = new SettlementRequest(_month.Of(call, contract)! with { AnnouncedLastDay = call.Read(_lastDay, Values.Date) })
        {
            Partial = call.GetValue(_partial),
            LastDays = (int?)call.Read(_lastDays, text => Values.Integer(text, 1, 31)),
            Expiries = call.ReadList(_expiries, Values.Date),
            Date = call.Read(_date, Values.Date),
            Step = call.Read(_step, PositivePrice),
            Halves = call.Read(_halves, Values.Choice<Halves>),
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
        _ when call.IsGiven(Strikes) && new Option[] { Positions, Explain, _partial, _step }.Any(call.IsGiven) =>
            "--strikes works out no price, so it takes no --positions, --explain, --partial or --round-to.",
        _ when call.IsGiven(Positions) && request.Partial => "--positions: nothing is exercised on a partial price.",
        _ when call.IsGiven(_seed) && !call.IsGiven(Positions) => "--seed needs --positions.",
        _ => null,
    };

    private T For<T>(Func<NfxContract, bool> applies, T flag)
        where T : Option
    {
        _flags.Add((flag, applies));
        return flag;
    }

    private static bool HasDailyPrice(NfxContract contract) => contract.Family is ReferenceCopy or TreasuryQwap or OptionExercise;

    private static bool IsFreight(NfxContract contract) => Priced(contract).Family == FreightAverage;

    private static bool IsPower(NfxContract contract) => contract.Power is not null;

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
