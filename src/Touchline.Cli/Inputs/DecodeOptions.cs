using System.CommandLine;
using System.Text;
using Touchline.Cli.Shell;
using Touchline.Feeds.Mdp;
using Touchline.Files.Sources;
using Touchline.Market;
using Symbol = Touchline.Market.Symbol;

namespace Touchline.Cli.Inputs;

/// <summary>The flags that say how MDP 3.0 becomes ticks, live or from a capture.</summary>
internal sealed class DecodeOptions(Command command)
{
    private readonly Option<string[]> _mappings = command.Flags(
        "--map", "ID=SYMBOL[:FACTOR]", "Name a security id that has no definition, and scale its prices, such as 175316=EUR/USD:0.0001. Repeatable.");

    private readonly Option<bool> _countFills = command.Switch(
        "--count-fills", "Count each resting order that trades as a trade, not each price level.");

    public FeedSettings Settings(ParseResult call)
    {
        var mappings = call.ReadAll(_mappings, ParseMapping);
        return mappings.GroupBy(mapping => mapping.SecurityId).FirstOrDefault(same => same.Distinct().Count() > 1) is { } twice
            ? throw new UsageException($"{_mappings.Name}: the id {twice.Key} is mapped twice.")
            : new FeedSettings { Mappings = [.. mappings.Distinct()], CountFills = call.GetValue(_countFills) };
    }

    private static InstrumentMapping ParseMapping(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var id, var rest]
            || rest.Split(':', StringSplitOptions.TrimEntries) is not ([{ Length: > 0 } name, .. var factors] and { Length: <= 2 })
            || !Symbol.TryCreate(Encoding.UTF8.GetBytes(InstrumentNames.Spell(name)), out var symbol))
        {
            throw new FormatException($"'{text}' is not such as 175316=EUR/USD:0.0001, with a symbol of at most {Symbol.MaxLength} bytes.");
        }

        var factor = factors is [var given] ? Price.Parse(given) : (Price?)null;
        return factor is { Nanos: <= 0 }
            ? throw new FormatException($"the factor in '{text}' is not above zero.")
            : new InstrumentMapping((int)Values.Integer(id, 0, int.MaxValue), symbol, factor);
    }
}
