namespace Touchline.Cli.Tests.Settle;

public sealed class SettleCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [Fact]
    public void Explain_accounts_for_every_row()
    {
        var events = Settle(Example("western-hub.csv"), "--contract PJDQ --month 2019-11 --explain").Succeeded().Events;
        Assert.Equal(721, events[..^1].DistinctBy(each => each.GetProperty("source").GetString()).Count());
        Assert.Equal(401, events[..^1].Count(each => each.GetProperty("used").GetBoolean()));
        Assert.Equal("2019-11-28 hour ending 12, off-peak holiday", events[(27 * 24) + 12].GetProperty("reason").GetString());
    }

    [Fact]
    public void A_short_file_prints_nothing_unless_it_is_called_partial()
    {
        var file = Without("tc2.csv", line => line.StartsWith("2019-10-3", StringComparison.Ordinal));
        var refused = Settle(file, "--contract TC2Q --month 2019-10 --explain");
        Assert.Equal((1, ""), (refused.ExitCode, refused.Output));
        Assert.Contains("no price for 2019-10-30, 2019-10-31", refused.Error);
        Assert.Contains(
            "\"observations\":21,\"partial\":true,\"through\":\"2019-10-29\"",
            Settle(file, "--contract TC2Q --month 2019-10 --partial").Output);
    }

    [Fact]
    public void A_Treasury_without_trades_takes_the_midpoint_whatever_the_fallback()
    {
        var file = Without("treasury.csv", line => line.Contains("trade", StringComparison.Ordinal));
        Assert.Contains("\"basis\":\"daily\",\"price\":\"97.932\"", Settle(file, "--contract 2005 --month 2019-11 --fallback 97.9").Output);
    }

    [Fact]
    public void A_Treasury_without_quotes_needs_the_exchanges_price()
    {
        var file = Without("treasury.csv", line => line.Contains("quote", StringComparison.Ordinal));
        Assert.Contains("rule 2005.06(d)", Settle(file, "--contract 2005 --month 2019-11").Error);
        Assert.Contains(
            "\"basis\":\"fallback\",\"price\":\"97.900\"", Settle(file, "--contract 2005 --month 2019-11 --fallback 97.9").Output);
    }

    [Fact]
    public void A_Treasury_closes_on_the_yields_of_the_chosen_issue_in_the_announced_minute()
    {
        var file = _scratch.Write("yields.csv", """
            time,symbol,bid,bid_size,ask,ask_size
            2019-11-29T18:59:00Z,NEW,2.066,1,2.064,1
            2019-11-29T18:59:00Z,OLD,2.166,1,2.164,1
            """);
        Assert.Contains("--series", Settle(file, "--contract 2005 --month 2019-11 --minute 13:59").Error);
        Assert.Contains(
            "\"basis\":\"final\",\"price\":\"97.835\"", Settle(file, "--contract 2005 --month 2019-11 --minute 13:59 --series OLD").Output);
    }

    [Theory]
    [InlineData("--contract RTQI --month 2019-10", "Did you mean RTIQ")]
    [InlineData("--contract ZFDQ --month 2019-10", "338A")]
    [InlineData("--contract RTIQ --month 10/2019", "not a month such as")]
    [InlineData("--contract RTIQ --month 2019-10 --last-days 7", "--last-days does not apply to RTIQ")]
    [InlineData("--contract CLQ --month 2019-11 --date 2019-10-23", "stops trading on 2019-10-22")]
    [InlineData("--contract PMQ --month 2020-03", "January")]
    public void A_wrong_call_has_status_2(string flags, string expected)
    {
        var outcome = Settle(Example("wti.csv"), flags);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error);
    }

    public void Dispose() => _scratch.Dispose();

    private static string Example(string name) => Path.Combine(Checkout.Root, "docs", "examples", "settlement", name);

    private static Outcome Settle(string file, string flags) => Child.RunTouchline(["settle", file, .. flags.Split(' ')]);

    private string Without(string example, Func<string, bool> dropped) =>
        _scratch.Write(example, string.Join('\n', File.ReadLines(Example(example)).Where(line => !dropped(line))));
}
