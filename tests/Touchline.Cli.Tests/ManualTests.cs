using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace Touchline.Cli.Tests;

/// <summary>Runs the manual's commands as written, through the real <c>run.sh</c>, in a folder where the program is already built.</summary>
public sealed class ManualTests : IDisposable
{
    private const string Divider = "@@@\n";

    private readonly Scratch _scratch = new();
    private readonly string _clone;

    public ManualTests()
    {
        _clone = Path.GetDirectoryName(_scratch.Write("Directory.Build.props", ""))!;
        Array.ForEach(["src", "native-config", "artifacts"], folder => Directory.CreateDirectory(Path.Combine(_clone, folder)));
        File.Copy(Path.Combine(Checkout.Root, "run.sh"), Path.Combine(_clone, "run.sh"));
        Directory.CreateSymbolicLink(Path.Combine(_clone, "docs"), Path.Combine(Checkout.Root, "docs"));
        Directory.CreateSymbolicLink(Path.Combine(_clone, "artifacts", "touchline"), AppContext.BaseDirectory);
        _scratch.Write("artifacts/touchline.stamp", "");
    }

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/tutorial.md")]
    public void Each_command_succeeds_and_prints_what_is_shown(string page)
    {
        var steps = Regex.Matches(Read(page), @"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", RegexOptions.Multiline);
        var script = string.Concat(steps.Select(step => $"{step.Groups[1]}\n[ $? = 0 ] || exit 1; echo {Divider}"));

        var printed = Shell(script.Replace(":14310", $":{FreePort()}")).Output.Split(Divider);

        Assert.NotEmpty(steps);
        Assert.All(steps.Zip(printed), step => Assert.Equal(step.First.Groups[2].Value, step.Second));
    }

    [Fact]
    public void Off_a_terminal_the_bare_script_gives_a_short_account()
    {
        var outcome = Shell("./run.sh 2>&1");

        Assert.InRange(outcome.Output.Count('\n'), 20, 59);
        Assert.Matches(@"(?s)This market is simulated.*[1-9]\d* brackets were touched.*-TB-.*\$250\.00.*p99.*\n0 bytes allocated", outcome.Output);
    }

    /// <summary>The README's other commands need a real line or a second host.</summary>
    [Fact]
    public void Every_flag_that_the_readme_names_exists()
    {
        var known = File.ReadAllLines(Path.Combine(Checkout.Root, "tests", "Touchline.Cli.Tests", "Guards", "flags.txt"));
        var named = Regex.Matches(Read("README.md"), @"`(?:touchline|\./run\.sh) (?!bench)(\w+)([^`]*)`")
            .SelectMany(call => Regex.Matches(call.Groups[2].Value, @"--[\w-]+").Select(flag => $"touchline {call.Groups[1]} {flag}")).ToList();

        Assert.NotEmpty(named);
        Assert.Empty(named.Except(known));
    }

    public void Dispose()
    {
        Directory.Delete(Path.Combine(_clone, "docs"));
        Directory.Delete(Path.Combine(_clone, "artifacts", "touchline"));
        _scratch.Dispose();
    }

    private static string Read(string page) => File.ReadAllText(Path.Combine(Checkout.Root, page));

    private static int FreePort()
    {
        using var socket = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.Client.LocalEndPoint!).Port;
    }

    private Outcome Shell(string script) => Child.Run("bash", "-c", $"cd '{_clone}'\ntrap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n{script}").Succeeded();
}
