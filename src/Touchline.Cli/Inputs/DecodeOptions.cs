using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Feeds.Mdp;
using Touchline.Files.Sources;
using Touchline.Market;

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
        var mappings = call.ReadAll(_mappings, InstrumentNames.ParseMapping);
        return mappings.GroupBy(mapping => mapping.SecurityId).FirstOrDefault(same => same.Distinct().Count() > 1) is { } twice
            ? throw new UsageException($"{_mappings.Name}: the id {twice.Key} is mapped twice.")
            : new FeedSettings { Mappings = [.. mappings.Distinct()], CountFills = call.GetValue(_countFills) };
    }
}
