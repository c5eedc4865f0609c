using System.Diagnostics;
using System.Text.RegularExpressions;
using Touchline.Settlement.Catalog;

namespace Touchline.Cli.Tests.Settle;

public partial class SettlementManualTests
{
    private static readonly string Manual = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "settlement.md"));

    [Fact]
    public void Every_family_has_a_command_and_each_prints_what_is_shown()
    {
        var examples =
            Example().Matches(Manual).Select(match => (Words: match.Groups[1].Value.Split(' '), Shown: match.Groups[2].Value)).ToList();
        Assert.Equal(
            Enum.GetValues<SettlementFamily>(),
            examples.Select(example => NfxCatalog.Find(example.Words.SkipWhile(word => word != "--contract").ElementAt(1))!.Family)
                .Distinct().Order());
        foreach (var (words, shown) in examples)
        {
            var folder = Path.Combine(Checkout.Root, "docs", "examples", "settlement");
            using var child = new Child(new ProcessStartInfo(Child.TouchlinePath, words) { WorkingDirectory = folder });
            var outcome = child.Wait();
            Assert.Equal((0, shown), (outcome.ExitCode, outcome.Output));
            Assert.DoesNotContain("warning", outcome.Error);
        }
    }

    [GeneratedRegex(@"```console\n\$ touchline (.*)\n([^`]*)```")]
    private static partial Regex Example();
}
