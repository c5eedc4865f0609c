using System.Text.RegularExpressions;

namespace Touchline.Cli.Tests.Venue;

public sealed class VenueManualTests
{
    /// <summary>The steps use fixed ports, so they run in a network namespace of their own, in a stand-in for a built checkout.</summary>
    [FactNeeding(Needs.NetworkNamespace, "awk", "openssl", "python3")]
    public void The_manuals_steps_lead_through_a_first_trade_to_its_payout()
    {
        using var scratch = new Scratch();
        var manual = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "venue.md"));
        Directory.CreateDirectory(scratch.PathOf("artifacts"));
        Directory.CreateSymbolicLink(scratch.PathOf("artifacts/touchline"), AppContext.BaseDirectory);
        Directory.CreateSymbolicLink(scratch.PathOf("docs"), Path.Combine(Checkout.Root, "docs"));
        var script = scratch.Write("steps.sh", $"ip link set lo up\ncd \"$(dirname \"$0\")\"\nexport TMPDIR=$PWD\n{Blocks("sh")}");

        var output = Child.Run("unshare", "-rn", "bash", "-e", script).Succeeded().Output;

        Assert.Contains("entry=1 price=1.1 size=2 entry=3 price=1.1", output);
        Assert.Contains("price=1.1 quantity=2", output);
        Assert.Contains(Blocks("text"), output);
        Assert.Matches(@"\nclosing +BUYER +1100.00 ", output);

        string Blocks(string language) =>
            string.Concat(Regex.Matches(manual, $"```{language}\n(.*?)```", RegexOptions.Singleline).Select(block => block.Groups[1].Value));
    }
}
