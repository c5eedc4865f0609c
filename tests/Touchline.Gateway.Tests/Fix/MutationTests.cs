using Touchline.Gateway.Access;
using Touchline.Gateway.Sequence;
using Touchline.Gateway.Tests.Support;

namespace Touchline.Gateway.Tests.Fix;

public sealed class MutationTests
{
    private static readonly string[] Values =
        ["", "0", "-1", "1", "2", "7", "K", "2147483647", "99999999999999999999999999999999", "1e9", ".", "1000000000", "0.000000001", "=",
            "\u00ff\n", new('x', 300), "CLQ 2020-03"];

    private static readonly string[] Tags =
        ["1", "18", "34", "35", "38", "44", "50", "54", "55", "59", "99", "111", "295", "296", "432", "453", "582", "9001", "0", "x"];

    private static readonly string[] Requests =
    [
        $"35=D|11=ID|453=1|448=jo|447=D|452=12|55={Listed.Binary.Id}|54=1|38=2|40=2|44=40|18=6|59=1|60=20200106-15:00:00",
        "35=D|11=ID|55=CLQ 2020-03|54=2|38=9|40=4|44=60|99=60|111=3|59=6|432=20200110|60=20200106-15:00:00",
        "35=D|11=ID|55=CLQ 2020-03|54=1|38=9|40=2|44=60|60=20200106-15:00:00",
        "35=D|11=ID|55=CLQ 2020-03|54=2|38=7|40=2|44=60|60=20200106-15:00:00",
        "35=G|41=OLD|11=ID|55=CLQ 2020-03|54=1|38=3|40=2|44=60.01|60=20200106-15:00:00",
        "35=F|41=OLD|11=ID|55=CLQ 2020-03|54=1|38=1|60=20200106-15:00:00",
        $"35=i|117=ID|9001=A|293=1|296=1|302=1|304=2|295=2|299=a|55={Listed.Binary.Id}|132=49|133=51|134=1|135=1|299=b|55=CLQ 2020-03|132=59.9",
        "35=q|11=ID|530=2|311=CL|54=1|60=20200106-15:00:00", "35=Z|117=ID|298=1|295=1|55=CLQ 2020-03",
        "35=x|320=ID|559=0|55=CL|263=1", "35=H|11=OLD|55=x|54=1", "35=AF|584=ID|585=1|55=CLQ 2020-03", "35=BB|909=ID|1=MM",
        "35=AN|710=ID|724=0|453=1|448=me|447=D|452=1|1=MM|581=2|715=20200106|60=20200106-15:00:00",
        $"35=V|262=ID|263=1|264=2|265=1|267=3|269=0|269=2|269=3|146=2|55=CLQ 2020-03|55={Listed.Binary.Id}", "35=g|335=ID|336=NFX|263=1",
        "35=c|320=ID|321=1|55=CLQ 2020-03 TAS", "35=D|11=ID|55=CLQ 2020-03 TAS|54=1|38=1|40=2|44=0|60=20200106-15:00:00",
        "35=AE|571=ID|828=1|570=N|55=CLQ 2020-03|32=50|31=60|75=20200106|60=20200106-14:59:00|552=2|54=1|37=NONE|54=2|37=NONE|1=B",
        "35=2|7=1|16=5", "35=4|123=N|36=1", "35=1|112=ID",
    ];

    [Fact]
    public void No_mutated_message_stops_the_venue_harms_another_member_or_spoils_the_journal()
    {
        var rounds = int.TryParse(Environment.GetEnvironmentVariable("TOUCHLINE_VENUE_MUTATIONS"), out var asked) ? asked / 10 : 300;
        using var venue = new RunningVenue(settings => settings with
        {
            Nfx = [new(NfxProducts.Parse("CLQ 2020-03"), null)],
            Members = [.. settings.Members.Select(member => member with { Rate = 1_000_000 })],
            Accounts = [.. settings.Accounts.Select(account =>
                account with { NfxLimits = new(Order: 1_000_000_000), IsEligible = account.Name != "A", Clearer = "C" })],
        });
        var (bystander, random) = (venue.LogOn("A"), new Random(11));
        bystander.Order(Listed.Bracket.Id, 1, "1.11", "mine");
        for (var round = 0; round < rounds; round++)
        {
            using var maker = new FixClient("MM");
            maker.Connect(venue.Port).TryLogOn("108=300|141=Y").Has("35=A");
            for (var id = round * 10; id < (round + 1) * 10; id++)
            {
                var fields =
                    Mutate(Requests[random.Next(Requests.Length)].Replace("ID", $"{id}").Replace("OLD", $"{id - random.Next(20)}"), random);
                maker.Write(
                    FixText.Frame($"{fields[0]}|49=MM|56=TOUCHLINE|34={maker.NextOut++}|52={FixText.Now}|{string.Join('|', fields[1..])}"));
            }

            maker.HangUp();
        }

        venue.Stop();
        venue.Start();
        Assert.Empty(bystander.LogOn(venue.Port).Drain());
        bystander.Ask("H", "11=mine|55=x|54=1").Has("39=0|151=1");
        Assert.Contains(venue.Entries, entry => entry is Trade);
    }

    [Fact]
    public async Task However_a_message_is_damaged_and_the_stream_is_cut_the_next_message_is_read()
    {
        var (random, sound) = (new Random(12), FixText.Frame("35=0|112=next"));
        var whole = FixText.Frame($"{Requests[0]}|354=3|355=a|b");
        for (var round = 0; round < 3_000; round++)
        {
            var (at, other) = (random.Next(whole.Length), $"{(char)(random.Next(2) == 0 ? random.Next(256) : '0' + random.Next(10))}");
            var damaged = (round % 3) switch { 0 => whole.Remove(at, 1), 1 => whole[..at], _ => whole.Remove(at, 1).Insert(at, other) };

            var frames = new FixFrames(new Trickle(System.Text.Encoding.Latin1.GetBytes(damaged + sound + sound), random));
            List<string> read = [];
            while (await frames.Read(1000, _ => { }, default) is { } message)
            {
                read.Add(message);
            }

            Assert.Equal(damaged == whole ? [FixText.Frame($"{Requests[0]}|354=3|355=a b"), sound, sound] : [sound, sound], read);
        }
    }

    private static List<string> Mutate(string request, Random random)
    {
        List<string> fields = [.. request.Split('|')];
        for (var changes = random.Next(3); changes > 0 && fields.Count > 1; changes--)
        {
            var (at, value) = (random.Next(1, fields.Count), Values[random.Next(Values.Length)]);
            switch (random.Next(6))
            {
                case 0:
                    fields.RemoveAt(at);
                    break;
                case 1:
                    fields.Insert(at, $"{Tags[random.Next(Tags.Length)]}={value}");
                    break;
                default:
                    fields[at] = $"{fields[at].Split('=')[0]}={value}";
                    break;
            }
        }

        return fields;
    }

    private sealed class Trickle(byte[] bytes, Random random) : MemoryStream(bytes)
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            base.ReadAsync(buffer[..random.Next(1, 40)], cancellationToken);
    }
}
