using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Touchline.Cli.Tests.Matching;

public sealed partial class MatchTests : IDisposable
{
    private const string Header = "time,action,id,account,contract,side,type,price,quantity";
    private const string Wide = "time,action,id,account,contract,side,type,price,quantity,settings,counterparty,trader,cti,origin";
    private const string Noon = "2019-11-05T17:00:00Z";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_examples_of_the_docs_print_what_the_docs_show()
    {
        var examples = Example().Matches(File.ReadAllText(Path.Combine(Checkout.Root, "docs", "matching.md")));

        Assert.Equal(2, examples.Count);
        Assert.All(examples, example =>
            Assert.Equal(example.Groups[3].Value, Match(example.Groups[1].Value, example.Groups[2].Value).Succeeded().Output));
    }

    [Fact]
    public void Orders_are_replaced_cancelled_refused_and_left_resting()
    {
        var outcome = Match($"""
            {Header}
            {Noon},new,a,A,X,buy,limit,50,5
            {Noon},new,b,B,X,buy,limit,50,5
            {Noon},replace,a,,,,,,6
            {Noon},new,c,C,X,sell,limit,49.10,1
            {Noon},new,b,C,X,sell,limit,49,1
            {Noon},new,c,C,X,sell,limit,49,99999999999
            {Noon},new,c,C,X,sell,limit,49,7
            {Noon},cancel,b
            2019-11-05T16:00:00Z,new,d,C,Y,sell,limit,49,7
            """).Succeeded();

        Assert.Equal(
            ["new c off-tick", "new b duplicate-id", "new c bad-quantity", "cancel b unknown-order"],
            Fields(outcome, "rejected", "action id cause"));
        Assert.All(Fields(outcome, "rejected", "reason"), reason => Assert.Contains("(Nadex Rule 5.5", reason));
        Assert.Equal(["X b c 50.00 5", "X a c 50.00 2"], Fields(outcome, "trade", "contract buy sell price quantity"));
        Assert.Equal(["a buy 50.00 4", "d sell 49.00 7"], Fields(outcome, "resting", "id side price quantity"));
        Assert.Contains("line 10", outcome.Error);
    }

    [Theory]
    [InlineData("new,b,A,X,by,limit,50,1", "'by' is no side. Did you mean buy?")]
    [InlineData("new,b,A,X,buy,limit,fifty,1", "fifty")]
    [InlineData("new,b,A,X,buy,limit,50,1.5", "not a whole number")]
    [InlineData("new,b,A,X,buy,limit,50,", "the row has no quantity")]
    [InlineData("new,b,A,X,buy,iceberg,50,9", "Add a column named display")]
    [InlineData("settle,,,X,,,50,", "Nadex has no action 'settle'")]
    [InlineData("list,,,X,,,,", "open already")]
    [InlineData("account,,A,,,,,,market-makr", "Did you mean market-maker?")]
    public void A_malformed_row_is_an_error_with_its_line_after_the_events_above_it(string row, string error)
    {
        var outcome = Match($"{Wide}\n{Noon},quote,a,A,X,buy,limit,50,1\n{Noon},{row}\n");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("line 3", outcome.Error);
        Assert.Contains(error, outcome.Error);
        Assert.Equal(["a"], Fields(outcome, "accepted", "id"));
    }

    [Fact]
    public void A_spreadsheets_export_is_read_and_its_text_stays_text()
    {
        const string Text = "Qty;Order ID;Symbol;Side;Order Type;Price;Note\r\n5;=1+1;\"X;Y\";B;POST_ONLY_REJECT;50,25;\r\n\r\n2;é;\"X;Y\";Sell;Limit;50;\r\n";
        var path = _scratch.Write("orders.csv", [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(Text)]);
        var outcome = Child.RunTouchline("match", path, "--venue", "nadex", "--tick", "0.25", "--emit", "trade", "--format", "csv")
            .Succeeded();

        Assert.StartsWith("3,trade,,\"X;Y\",,,,,,'=1+1,é,50.25,2,", outcome.Lines[1]);
        Assert.Contains("'Note' is not read", outcome.Error);
    }

    [Fact]
    public void A_Nadex_id_gives_the_tick_range_and_expiry_and_accounts_are_checked()
    {
        const string Binary = "CL-BIN-20191105T1930Z-57.50";
        var outcome = Match($"""
            {Wide}
            {Noon},account,,MM,,,,,,market-maker
            {Noon},new,a,MM,{Binary},buy,post-only-reject,99.75,1
            {Noon},new,b,A,{Binary},buy,post-only-reject,50,1
            {Noon},new,c,A,{Binary},buy,limit,100,1
            {Noon},new,d,A,eurusd-cs-20191105T2000Z-1.1-1.125,buy,limit,1.11005,1
            {Noon},new,e,A,CL-BIN,buy,limit,50,1
            {Noon},cancel,a,A
            2019-11-05T20:00:00Z,clock,
            """, "--venue nadex").Succeeded();

        Assert.Equal(
            ["b not-market-maker", "c out-of-range", "d off-tick", "e unknown-contract", "a unknown-order"],
            Fields(outcome, "rejected", "id cause"));
        Assert.Equal(["2019-11-05T19:30:00Z a expired"], Fields(outcome, "cancelled", "time id cause"));
        Assert.Contains("line 7: 'CL-BIN' names no book", outcome.Error);
    }

    [Fact]
    public void An_NFX_day_runs_from_account_settings_to_settlement_and_review()
    {
        const string Crude = "CLQ 2020-01", Tags = "T1,4,A";
        var outcome = Match($"""
            {Wide}
            {Noon},account,,A,,,,,,order-limit=100 eligible clearer=F1
            {Noon},account,,B,,,,,,working-limit=100 eligible clearer=F2
            {Noon},protect,,A,clq,,,,,interval=5 quantity=3
            {Noon},reference,,,{Crude},,,57
            {Noon},quote,q1,A,{Crude},buy,,56.99,5,,,{Tags}
            {Noon},quote,q2,A,{Crude},sell,,57.01,5,,,{Tags}
            {Noon},new,far,B,{Crude},buy,limit,59,1,,,{Tags}
            {Noon},price-limit,,,{Crude},,,,,off
            {Noon},new,b1,B,{Crude},buy,limit,59,3,,,{Tags}
            {Noon},new,bare,B,{Crude},buy,limit,57,1
            {Noon},new,t1,A,{Crude} TAS,buy,limit,0.02,1,,,{Tags}
            {Noon},new,t2,B,{Crude} TAS,sell,limit,0.02,1,,,{Tags}
            {Noon},block,k,A,{Crude},sell,,60,10,,B
            {Noon},adjust,,,,,,58,,trade=3 market=57 by=party
            {Noon},bust,,,,,,,,trade=1 market=57
            {Noon},average,,B,{Crude},buy
            {Noon},rfq,,,{Crude},buy,,,25
            {Noon},new,s,B,{Crude},sell,stop,50,1,,,{Tags}
            {Noon},kill,,,,,,,,,,T1
            {Noon},settle,,,{Crude},,,57.30
            """, "--venue nfx").Succeeded();

        Assert.Equal(["new price-limit", "new missing-tags", "bust non-reviewable"], Fields(outcome, "rejected", "action cause"));
        Assert.Equal(["q1 quantity-protection", "q2 quantity-protection", "s mass-cancel"], Fields(outcome, "cancelled", "id cause"));
        Assert.Equal(["3 58.00 60.00"], Fields(outcome, "adjusted", "trade price was"));
        Assert.Equal(["57.01 3"], Fields(outcome, "average", "price quantity"));
        Assert.Equal(["buy 25"], Fields(outcome, "rfq", "side quantity"));
        Assert.Equal([$"{Crude} t1 t2 57.32 57.30"], Fields(outcome, "priced", "contract buy sell price settlement"));
    }

    [Fact]
    public void A_phase_of_the_whole_market_holds_for_books_named_later()
    {
        var outcome = Match($"""
            {Wide}
            ,pre-open,
            ,list,,,P,,,,,algorithm=pro-rata
            ,new,a,A,P,buy,limit,52,1
            ,new,b,A,P,sell,limit,50,1
            ,open,
            ,halt,
            ,new,c,A,Y,buy,limit,52,1
            ,open,,,Y
            """, "--venue nfx --tick 1").Succeeded();

        Assert.Equal(["a b 50"], Fields(outcome, "trade", "buy sell price"));
        Assert.Equal(["new halted", "open bad-phase"], Fields(outcome, "rejected", "action cause"));
    }

    [Fact]
    public void A_holiday_closes_NFX_and_a_last_day_that_only_the_exchange_knows_gets_a_warning()
    {
        var outcome = Match(
            $"{Header}\n{Noon},new,a,A,BFQ 2020-03,buy,limit,60,1\n", "--venue nfx --no-account-checks --holidays 2019-11-04,2019-11-05");

        Assert.Equal(["closed"], Fields(outcome.Succeeded(), "rejected", "cause"));
        Assert.Contains("announces the last trading day of BFQ", outcome.Error);
    }

    [Fact]
    public void A_long_file_keeps_the_ids_that_still_matter_and_refuses_past_its_capacity()
    {
        var churn = string.Concat(Enumerable.Range(0, 70_000).Select(id => $",new,{id},A,X,buy,market,,1\n"));
        var outcome = Match(
            $"{Wide}\n,new,old,A,X,buy,limit,9,2\n,new,gone,A,X,sell,limit,9,1\n{churn},bust,,,,,,,,trade=1 market=5\n,new,y,A,X,buy,limit,8,1\n,new,z,A,X,buy,limit,8,1\n",
            "--venue nfx --tick 1 --max-orders 2 --emit busted,rejected,resting").Succeeded();

        Assert.Equal(["old gone"], Fields(outcome, "busted", "buy sell"));
        Assert.Equal(["z capacity"], Fields(outcome, "rejected", "id cause"));
        Assert.Equal(["old", "y"], Fields(outcome, "resting", "id"));
    }

    [Theory]
    [InlineData("--tick 1")]
    [InlineData("--venue cme")]
    [InlineData("--venue nfx --tick 0")]
    public void A_wrong_call_exits_with_2(string flags) => Assert.Equal(2, Match(Header, flags).ExitCode);

    private static IEnumerable<string> Fields(Outcome outcome, string type, string names) => outcome.Events
        .Where(each => each.GetProperty("type").GetString() == type)
        .Select(each => string.Join(' ', names.Split(' ').Select<string, JsonElement>(each.GetProperty)));

    [GeneratedRegex(@"```csv\n([^`]*)```\n\n```console\n\$ touchline match orders.csv (.*)\n([^`]*)```")]
    private static partial Regex Example();

    private Outcome Match(string orders, string flags = "--venue nadex --tick 0.25") =>
        Child.RunTouchline(["match", _scratch.Write("orders.csv", orders), .. flags.Split(' ')]);
}
