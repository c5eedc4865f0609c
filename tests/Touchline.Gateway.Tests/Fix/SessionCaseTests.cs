using System.Text.RegularExpressions;
using Touchline.Gateway.Tests.Support;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Tests.Fix;

/// <summary>
/// The mandatory FIX session layer test cases that apply to an acceptor, by their numbers. A script's steps are parted by ';'. A step
/// that starts with '>' is sent, with the rest of its header added. One with '&lt;' gives fields of the next message, and after '~' words of its Text.
/// </summary>
public sealed class SessionCaseTests(SessionCaseTests.SharedVenue shared) : IClassFixture<SessionCaseTests.SharedVenue>
{
    private const string Logon = "> 35=A|34=1|98=0|108=300|554=PASSWORD; < 35=A|34=1";
    private const string Order = "11=a|55=CONTRACT|54=1|38=1|40=2|44=1|60=NOW";

    /// <summary>Shows that the venue said nothing more, and expects number 2 or 3 next.</summary>
    private const string Expects2 = "> 35=1|34=2|112=t; < 35=0|112=t", Expects3 = "> 35=1|34=3|112=t; < 35=0|112=t";

    [Theory]
    [InlineData("1Sa", $"{Logon}|98=0|108=300")]
    [InlineData("1Sa, too high", "> 35=A|34=5|98=0|108=30|554=PASSWORD; < 35=A; < 35=2|7=1|16=0")]
    [InlineData("1Sb", $"{Logon}; another; > 35=A|34=1|98=0|108=30|554=PASSWORD; closed; back; {Expects2}|34=2")]
    [InlineData("1Sc, sender", "> 35=A|34=1|49=NOBODY|98=0|108=30|554=PASSWORD; closed")]
    [InlineData("1Sc, target", $"> 35=A|34=1|56=OTHER|98=0|108=30|554=PASSWORD; closed; another; {Logon}")]
    [InlineData("1Sc, password", $"> 35=A|34=1|98=0|108=30|554=wrong; closed; another; {Logon}")]
    [InlineData("1Sd", "> 35=A|34=1|98=0|554=PASSWORD; < 35=5~(108); closed")]
    [InlineData("1Sd, clock", "> 35=A|34=1|52=PAST|98=0|108=30|554=PASSWORD; < 35=5~SendingTime; closed")]
    [InlineData("1Sd, version", "> 8=FIX.4.2|35=A|34=1|98=0|108=30|554=PASSWORD; < 35=5~BeginString; closed")]
    [InlineData("17b", "> 35=A|34=1|98=1|108=30|554=PASSWORD; < 35=5~EncryptMethod; closed")]
    [InlineData("2S", "> 35=0|34=1; closed")]
    [InlineData("4a, 6", "> 35=A|34=1|98=0|108=2|554=PASSWORD; < 35=A; until 35=1; > 35=0|34=2|112=TEST; until 35=0; > 35=1|34=3|112=t; until 112=t")]
    public void Logon_case(string number, string script) => Play(number, script);

    [Theory]
    [InlineData("2a, h, j, l, n, p, s; 3a, d; 5", $"> 35=0|34=2; {Expects3}")]
    [InlineData("2b", "> 35=0|34=5; < 35=2|7=2|16=0")]
    [InlineData("2c", "> 35=0|34=1; < 35=5~MsgSeqNum too low, expecting 2 but received 1; closed")]
    [InlineData("2c, no number", "> 35=0; < 35=5~MsgSeqNum (34) is missing; closed")]
    [InlineData("2d", $"> 35=0|34=2|4x9=1; {Expects2}")]
    [InlineData("2d, asked for again", $"> 35=D|34=2|x=1; > 35=0|34=3; < 35=2|7=2; > 35=D|34=2|43=Y|122=PAST|{Order}; < 150=0")]
    [InlineData("2e", $"> 35=0|34=2; > 35=D|34=2|43=Y|122=PAST|{Order}; {Expects3}")]
    [InlineData("2f", $"> 35=D|34=2|43=Y|122=FUTURE|{Order}; < 35=3|45=2|373=10; {Expects3}")]
    [InlineData("2f, too low", "> 35=0|34=1|43=Y|122=FUTURE; < 35=3|373=10; < 35=5")]
    [InlineData("2g", $"> 35=D|34=2|43=Y|{Order}; < 35=3|45=2|371=122|373=1; {Expects3}")]
    [InlineData("2g, after a gap", $"> 35=D|34=3|43=Y|{Order}; < 35=2; > 35=0|34=2; < 35=3|45=3|373=1")]
    [InlineData("2i", "> 8=FIX.4.2|35=0|34=2; < 35=5~FIX.4.2; > 8=FIX.4.2|35=5|34=3; closed")]
    [InlineData("2k, sender", "> 35=0|34=2|49=OTHER; < 35=3|45=2|373=9; < 35=5~CompID; > 35=5|34=3; closed")]
    [InlineData("2k, target", "> 35=0|34=2|56=OTHER; < 35=3|45=2|373=9; < 35=5~CompID; > 35=5|34=3; closed")]
    [InlineData("2m, short", $"> 9=10|35=0|34=2; {Expects2}")]
    [InlineData("2m, long", $"> 9=9000|35=0|34=2; {Expects2}")]
    [InlineData("2o", "> 35=0|34=2|52=PAST; < 35=3|45=2|373=10; < 35=5~SendingTime; > 35=5|34=3; closed")]
    [InlineData("2q", $"> 35=*|34=2; < 35=3|45=2|373=11; {Expects3}")]
    [InlineData("2r", $"> 35=BE|34=2|923=u|924=1|553=A; < 35=j|45=2|372=BE|380=3; {Expects3}")]
    [InlineData("2t", $"raw 35=0|8=FIX.4.4|9=5|34=2|10=000|; raw 8=FIX.4.4|9=10|34=2|35=0|10=165|; {Expects2}")]
    [InlineData("3b", $"> 35=0|34=2|10=256; {Expects2}")]
    [InlineData("3c", $"raw 8=FIX.4.4|9=60|35=D|34=2|11=cut; {Expects2}")]
    [InlineData("3c, line ends", $"> 35=0|34=2; raw \r\n; {Expects3}")]
    [InlineData("3e", $"> 35=0|34=2|10=1; raw 8=FIX.4.4|9=10|35=0|34=2|10=165; {Expects2}")]
    [InlineData("4b", "> 35=1|34=2|112=hello; < 35=0|112=hello")]
    [InlineData("7", $"> 35=3|34=2|45=1; {Expects3}")]
    [InlineData("8", $"> 35=D|34=2|{Order}; < 35=8|34=2; {Expects3}; > 35=2|34=4|7=1|16=0; < 35=4|34=1|123=Y|36=2; < 35=8|34=2|43=Y; < 35=4|34=3|36=4")]
    [InlineData("10a", "> 35=4|34=5|123=Y|36=9; < 35=2|7=2")]
    [InlineData("10b", "> 35=4|34=2|123=Y|36=9; > 35=1|34=9|112=t; < 35=0|112=t")]
    [InlineData("10c", $"> 35=0|34=2; > 35=4|34=1|43=Y|122=PAST|123=Y|36=2; > 35=4|34=1|43=Y|122=PAST|123=Y|36=9; {Expects3}")]
    [InlineData("10d", "> 35=0|34=2; > 35=4|34=1|123=Y|36=2; < 35=5~too low, expecting 3 but received 1; closed")]
    [InlineData("10d, reaching ahead", "> 35=4|34=1|123=Y|36=9; < 35=5~too low; closed")]
    [InlineData("10e", $"> 35=4|34=2|123=Y|36=2; < 35=3|373=5~attempt to lower sequence number; > 35=4|34=2|123=Y|36=1; < 35=3|373=5; {Expects2}")]
    [InlineData("11a", "> 35=4|34=0|36=9; > 35=1|34=9|112=t; < 35=0|112=t")]
    [InlineData("11b", $"> 35=4|34=7|123=N|36=2; {Expects2}")]
    [InlineData("11c", $"> 35=4|34=2|123=N|36=1; < 35=3|373=5; {Expects2}")]
    [InlineData("12, 13a", "> 35=0|34=2|52=FUTURE; < 35=3; < 35=5; > 35=5|34=3; closed; another; > 35=A|34=4|98=0|108=30|554=PASSWORD; < 35=A|34=4")]
    [InlineData("12, no answer", "> 35=0|34=2|52=FUTURE; < 35=3; < 35=5; closed")]
    [InlineData("13b", "> 35=5|34=2; < 35=5|34=2; closed")]
    [InlineData("14a", $"> 35=0|34=2|999=x; < 35=3|371=999|373=0; > 35=0|34=3|5000=x; < 35=3|371=5000|373=0; > 35=0|34=4|-1=x; < 35=3|45=4|373=0")]
    [InlineData("14b", $"> 35=D|34=2|55=X|54=1|38=1|40=2|60=NOW; < 35=3|371=11|373=1; {Expects3}")]
    [InlineData("14c", $"> 35=0|34=2|55=X; < 35=3|371=55|373=2; {Expects3}")]
    [InlineData("14d", $"> 35=D|34=2|{Order}|1=; < 35=3|371=1|373=4; {Expects3}")]
    [InlineData("14e", $"> 35=D|34=2|{Order}|21=4; < 35=3|371=21|373=5; {Expects3}")]
    [InlineData("14f", $"> 35=D|34=2|{Order}|99=dear; < 35=3|371=99|373=6; {Expects3}")]
    [InlineData("14g", $"> 35=D|34=2|{Order}|50=late; < 35=3|371=50|373=14; {Expects3}")]
    [InlineData("14h", $"> 35=D|34=2|{Order}|44=2; < 35=3|371=44|373=13; {Expects3}")]
    [InlineData("14i", $"> 35=D|34=2|453=2|448=jo|447=D|452=11|{Order}; < 35=3|371=453|373=16; {Expects3}")]
    [InlineData("14j", $"> 35=D|34=2|453=1|447=D|448=jo|452=11|{Order}; < 35=3|45=2|371=453; {Expects3}")]
    [InlineData("14k", $"> 35=D|34=2|{Order}|58=one|two; {Expects2}")]
    [InlineData("14k, a data field", $"> 35=D|34=2|{Order}|354=9|355=a|10=000|; < 35=8|150=0; {Expects3}")]
    [InlineData("14m", $"> 35=D|34=2|11=a|55=X|54=1|40=2|60=NOW; < 35=j|380=5; {Expects3}")]
    [InlineData("14n", $"> 35=0|34=2|90=3|91=a|b; < 35=3|373=7; {Expects3}")]
    [InlineData("19a", $"> 35=D|34=2|{Order}; < 150=0; > 35=D|34=3|97=Y|{Order}; < 150=I|39=0; > 35=AF|34=4|584=s|585=7; < 911=1")]
    [InlineData("19b", $"> 35=D|34=2|97=Y|{Order}; < 150=0")]
    [InlineData("20", $"> 35=D|34=2|{Order}; < 35=8|34=2; > 35=0|34=4; < 35=2|7=3; "
        + "> 35=2|34=5|7=2|16=2; < 35=8|34=2|43=Y; > 35=0|34=3; > 35=0|34=6; < 35=2|7=5")]
    [InlineData("a reset within a session", $"{Expects2}; > 35=A|34=1|98=0|108=300|141=Y; < 35=A|34=1|141=Y; {Expects2}|34=2")]
    public void Session_case(string number, string script) => Play(number, $"{Logon}; {script}");

    [Fact]
    public void Case_16_a_report_made_while_away_is_numbered_then_and_resent() => Play(
        "16",
        $"{Logon}; > 35=D|34=2|{Order.Replace("44=1", "44=2")}; < 150=0; > 35=5|34=3; < 35=5|34=3; closed; fill; another; "
            + "> 35=A|34=4|98=0|108=30|554=PASSWORD; < 35=A|34=5; > 35=2|34=5|7=4|16=4; < 35=8|34=4|43=Y|150=F");

    /// <summary>A BeginString or BodyLength in front, or a CheckSum at the end, takes the place of the right one.</summary>
    private static string Frame(string step, string member)
    {
        var parts = Regex.Match(step, @"^(8=(?<version>[^|]+)\|)?(9=(?<length>\d+)\|)?(?<type>35=[^|]+)(?<rest>.*?)(\|10=(?<sum>\d+))?$").Groups;
        var header = new[] { $"49={member}", "56=TOUCHLINE", "52=NOW" }.Where(field => !step.Contains($"|{field[..3]}", StringComparison.Ordinal));
        var body = $"{parts["type"]}{string.Concat(header.Select(field => $"|{field}"))}{parts["rest"]}|"
            .Replace("NOW", FixText.Now).Replace("PAST", "20200106-15:00:00").Replace("FUTURE", "22000101-00:00:00")
            .Replace("PASSWORD", FixClient.Password).Replace("CONTRACT", Listed.Binary.Id);
        var start = $"8={Or(parts["version"], "FIX.4.4")}|9={Or(parts["length"], $"{body.Length}")}|{body}".Replace('|', '\u0001');
        return $"{start}10={Or(parts["sum"], $"{start.Sum(each => each) % 256:000}")}\u0001";

        static string Or(Group given, string right) => given.Success ? given.Value : right;
    }

    private void Play(string number, string script)
    {
        var member = shared.NextMember();
        using FixClient first = new FixClient(member).Connect(shared.Venue.Port), second = new(member);
        var client = first;
        foreach (var step in script.Split("; "))
        {
            var rest = step[(step.IndexOf(' ') + 1)..];
            switch (step.Split(' ')[0])
            {
                case ">":
                    client.Write(Frame(rest, member));
                    break;
                case "raw":
                    client.Write(rest.Replace('|', '\u0001'));
                    break;
                case "<":
                    var answer = Next().Has(rest.Split('~')[0]);
                    _ = rest.Split('~') is [_, var words] ? answer.Says(words) : answer;
                    break;
                case "until":
                    RunningVenue.Until(() => Next().Text.Contains($"|{rest}|", StringComparison.Ordinal));
                    break;
                case "closed":
                    Assert.Null(client.Read());
                    break;
                case "fill":
                    shared.Venue.LogOn("B").Order(Listed.Binary.Id, -1, "2").Has("150=0");
                    break;
                default:
                    client = step == "back" ? first : second.Connect(shared.Venue.Port);
                    break;
            }
        }

        FixText Next() => client.Read() ?? throw new EndOfStreamException($"The venue closed the connection in case {number}.");
    }

    /// <summary>One venue for all the cases, with a member for each.</summary>
    public sealed class SharedVenue : IDisposable
    {
        private int _used;

        public SharedVenue()
        {
            var names = Enumerable.Range(1, 75).Select(number => $"M{number}").ToList();
            Venue = new RunningVenue(settings => settings with
            {
                Members = [.. settings.Members, .. names.Select(name => settings.Members[0] with { Name = name })],
                Accounts = [.. settings.Accounts, .. names.Select(name => new AccountProfile(name, name) { Funding = 100 })],
            });
            Venue.LogOn("A");
        }

        internal RunningVenue Venue { get; }

        public string NextMember() => $"M{++_used}";

        public void Dispose() => Venue.Dispose();
    }
}
