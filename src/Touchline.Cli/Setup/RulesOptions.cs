using System.CommandLine;
using System.Globalization;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Engine.Toml;
using Touchline.Engine.Windows;
using Touchline.Market;

namespace Touchline.Cli.Setup;

/// <summary>The flags of every command that runs the engine: which rules, which underlyings, which months.</summary>
internal sealed class RulesOptions
{
    private readonly Option<string> _rules = new("--rules")
    {
        Description = "A TOML file that changes Nadex's catalog: underlyings, index methods, series, holidays, one-off contracts.",
        HelpName = "FILE",
    };

    private readonly Option<DateOnly?> _asOf = new("--rules-as-of")
    {
        Description = "Use the index methods of this date. By default the newest, whatever the date of the data.",
        HelpName = "DATE",
        CustomParser = Arguments.Date,
    };

    private readonly Option<string[]> _only = new("--only") { Description = "Keep only these underlyings.", HelpName = "NAME,..." };

    private readonly Option<string[]> _months = new("--month")
    {
        Description = "Use this delivery month of a future whatever the date, such as CL=2020-06. It never rolls. Repeatable.",
        HelpName = "NAME=YYYY-MM",
    };

    private readonly Option<long?> _capacity = new("--window-capacity")
    {
        Description = "The most samples in a window, 1,000,000 by default. Beyond it values are flagged overflow.",
        HelpName = "N",
        CustomParser = argument => Arguments.Parse(argument, text => Values.Integer(text, 1, SampleWindow.MaxCapacity)),
    };

    /// <param name="command">The command that gains the flags.</param>
    /// <param name="takesTicks">Whether it fills windows.</param>
    public RulesOptions(Command command, bool takesTicks = true)
    {
        foreach (var option in takesTicks ? All : All[..^1])
        {
            command.Options.Add(option);
        }
    }

    private Option[] All => [_rules, _asOf, _only, _months, _capacity];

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

    /// <summary>Whether the user gave any of these flags.</summary>
    public bool AreGiven(ParseResult call) => All.Any(option => call.GetResult(option) is { Implicit: false });

    /// <summary>Reads and checks the rules.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="live">Whether the ticks come from a live feed.</param>
    /// <param name="indicative">Whether indicative values are wanted.</param>
    public EngineSetup Read(ParseResult call, bool live = false, bool indicative = false)
    {
        var text = call.GetValue(_rules) is { } path ? RulesText.With(TomlFile.ReadText(path), path) : RulesText.Standard;
        var setup = new EngineSetup(text, call.GetValue(_asOf), new EngineOptions());
        var rules = setup.Rules;
        return setup.With(new EngineOptions
        {
            Underlyings = [.. Items(call, _only).Select(name => Underlying(rules, _only.Name, name).Name).Distinct()],
            Months = Months(rules, Items(call, _months)),
            WindowCapacity = (int)(call.GetValue(_capacity) ?? SampleWindow.DefaultCapacity),
            Live = live,
            Indicative = indicative,
        });
    }

    private static IEnumerable<string> Items(ParseResult call, Option<string[]> option) =>
        (call.GetValue(option) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries));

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
