using System.CommandLine;
using System.Globalization;
using Touchline.Cli.Inputs;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Engine.Windows;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Cli.Setup;

/// <summary>The flags of every command that runs the engine: which rules, which underlyings, which months.</summary>
/// <param name="command">The command that gains the flags.</param>
/// <param name="takesTicks">Whether it fills windows.</param>
internal sealed class RulesOptions(Command command, bool takesTicks = true)
{
    private readonly Option<string> _rules = command.Flag(
        "--rules", "FILE", "A TOML file that changes Nadex's catalog: underlyings, index methods, series, holidays, one-off contracts.");

    private readonly Option<string> _asOf = command.Flag(
        "--rules-as-of", "DATE", "Use the index methods of this date. By default the newest, whatever the date of the data.");

    private readonly Option<string[]> _only = command.Flags("--only", "NAME,...", "Keep only these underlyings.");

    private readonly Option<string[]> _months = command.Flags(
        "--month", "NAME=YYYY-MM", "Use this delivery month of a future whatever the date, such as CL=2020-06. It never rolls. Repeatable.");

    private readonly Option<string>? _capacity = takesTicks
        ? command.Flag("--window-capacity", "N", "The most samples in a window, 1,000,000 by default. Beyond it values are flagged overflow.")
        : null;

    private readonly Option<string>? _onDoubt = takesTicks
        ? command.Flag("--on-doubt", "settle|hold", "Pay and flag a contract that lost data or a jump could have changed (the default), or hold it.")
        : null;

    /// <summary>The underlying that a flag's value means, such as <c>EUR/USD</c> for <c>eurusd</c>.</summary>
    public static UnderlyingRules Underlying(Rules rules, string flag, string name)
    {
        try
        {
            return rules.Named(name);
        }
        catch (FormatException wrong)
        {
            throw new UsageException($"{flag}: {wrong.Message}");
        }
    }

    /// <summary>Whether the user gave any of the flags that choose rules.</summary>
    public bool AreGiven(ParseResult call) => new Option?[] { _rules, _asOf, _only, _months, _capacity }.OfType<Option>().Any(call.IsGiven);

    public bool HasFile(ParseResult call) => call.IsGiven(_rules);

    public DoubtPolicy? OnDoubt(ParseResult call) => _onDoubt is null ? null : call.Read(_onDoubt, Values.Choice<DoubtPolicy>);

    /// <summary>Reads and checks the rules.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="live">Whether the ticks come from a live feed.</param>
    /// <param name="indicative">Whether indicative values are wanted.</param>
    public EngineSetup Read(ParseResult call, bool live = false, bool indicative = false)
    {
        var text = call.GetValue(_rules) is { } path ? RulesText.With(TextOptions.ReadToml(path), path) : RulesText.Standard;
        var asOf = call.Read(_asOf, Values.Date);
        var setup = new EngineSetup(text, asOf, new EngineOptions());
        var rules = setup.Rules;
        var capacity = _capacity is null ? null : call.Read(_capacity, text => Values.Integer(text, 1, SampleWindow.MaxCapacity));
        var only = call.ReadList(_only, rules.Named);
        WarnOfUnknownMethods(only is [] ? rules.All : only, asOf);
        return setup.With(new EngineOptions
        {
            Underlyings = [.. only.Select(underlying => underlying.Name).Distinct()],
            Months = Months(rules, call.ReadList(_months, pair => pair)),
            WindowCapacity = (int)(capacity ?? SampleWindow.DefaultCapacity),
            Live = live,
            OnDoubt = OnDoubt(call) ?? DoubtPolicy.Settle,
            Indicative = indicative,
        });
    }

    private static void WarnOfUnknownMethods(IEnumerable<UnderlyingRules> kept, DateOnly? asOf)
    {
        foreach (var alike in kept.Where(each => asOf < each.MethodKnownSince).GroupBy(each => each.MethodKnownSince))
        {
            Messages.Warning($"no source gives the index method of {string.Join(", ", alike.Select(each => each.Name).Take(20))} on {asOf:O}. "
                + $"The earliest known, of {alike.Key:O}, is used.");
        }
    }

    private static Dictionary<string, DateOnly> Months(Rules rules, IEnumerable<string> pairs)
    {
        var months = new Dictionary<string, DateOnly>();
        foreach (var pair in pairs)
        {
            if (pair.Split('=', StringSplitOptions.TrimEntries) is not [var name, var written]
                || !DateOnly.TryParseExact(written, "yyyy-MM", CultureInfo.InvariantCulture, DateTimeStyles.None, out var month)
                || month.Year is < 1970 or >= 2200)
            {
                throw new UsageException($"--month: '{pair}' is not a future and a delivery month, such as CL=2020-06.");
            }

            var future = Underlying(rules, "--month", name);
            if (future.Months is null || !months.TryAdd(future.Name, month))
            {
                throw new UsageException(
                    $"--month: {future.Name} {(future.Months is null ? "has no delivery months" : "is given twice")}.");
            }
        }

        return months;
    }
}
