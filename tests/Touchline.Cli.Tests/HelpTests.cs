using System.Text.RegularExpressions;

namespace Touchline.Cli.Tests;

public sealed class HelpTests
{
    [Fact]
    public void Every_command_has_a_line_in_the_list_and_an_example_in_its_own_help()
    {
        var list = Child.RunTouchline().Succeeded().Output.Split("Commands:\n")[1].TrimEnd().Split('\n');

        Assert.Contains(list, line => line.StartsWith("  replay ", StringComparison.Ordinal));
        Assert.All(list, line => Assert.Contains("Example", Child.RunTouchline(line.Trim().Split(' ')[0], "--help").Succeeded().Output));
    }

    [Theory]
    [InlineData("repaly", "replay", "touchline --help")]
    [InlineData("venue statement journal --bogus", "--bogus", "touchline venue statement --help")]
    public void A_wrong_call_points_to_the_right_help(string call, string hint, string help)
    {
        var outcome = Child.RunTouchline(call.Split(' '));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(hint, outcome.Error);
        Assert.Contains($"See '{help}'.", outcome.Error);
    }

    [Fact]
    public void The_readme_lists_every_page_and_no_link_is_broken()
    {
        var (readme, pages) = (Path.Combine(Checkout.Root, "README.md"), Directory.GetFiles(Path.Combine(Checkout.Root, "docs"), "*.md"));

        Assert.Empty(pages.Except(Links(readme)));
        Assert.All(pages.Append(readme).SelectMany(Links), target => Assert.True(Path.Exists(target), target));

        static IEnumerable<string> Links(string page) =>
            Regex.Matches(File.ReadAllText(page), @"\]\(([^):#]+)(#[^)]*)?\)").Select(link => Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!));
    }
}
