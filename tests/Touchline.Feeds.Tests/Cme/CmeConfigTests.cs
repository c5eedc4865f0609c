using System.Text;
using Touchline.Feeds.Cme;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Cme;

public sealed class CmeConfigTests : IDisposable
{
    private const string Sample = """
        <?xml version="1.0" encoding="UTF-8"?>
        <configuration>
          <channel id="382" label="Crude">
            <products><product code="CL"/><product code="BOTH"/></products>
            <connections>
              <connection>
                <type feed-type="I"/>
                <ip>239.1.0.1</ip>
                <host-ip>192.0.2.1</host-ip>
                <port>14382</port>
                <feed>A</feed>
              </connection>
              <connection><type feed-type="NEW"/></connection>
            </connections>
          </channel>
          <channel id="386" label="Gas"><products><product code="BOTH"/></products></channel>
        </configuration>
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [FactNeeding(Needs.Data)]
    public void The_production_file_gives_a_channels_groups_sources_and_replay_hosts()
    {
        var config = CmeConfig.Load(Checkout.Data("cme/config-2017.xml"));
        var crude = config.Channel("382");

        Assert.Equal(
            [
                "A False 224.0.31.130:14382", "B True 224.0.32.130:15382",
                "Definitions False 224.0.31.172:14382", "Definitions True 224.0.32.172:15382",
                "Snapshot False 224.0.31.151:14382", "SnapshotB True 224.0.32.151:15382",
            ],
            crude.Groups.Select(group => $"{group.Line} {group.IsSideB} {group.Address}"));
        Assert.Equal("205.209.223.78 205.209.221.78", string.Join(' ', crude.Groups[0].Sources));
        Assert.Equal("205.209.222.72:10000 205.209.220.72:10000", string.Join(' ', crude.ReplayHosts));
        Assert.Equal([382, 386, 360], new[] { "CL", "ng", "SI" }.Select(product => (int)config.Channel(product).Id));
    }

    [Theory]
    [InlineData("utf-8", "\r\n  ")]
    [InlineData("utf-16", "")]
    [InlineData("utf-16BE", "\n")]
    public void A_file_saved_by_an_editor_reads_the_same(string encodingName, string before)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        var path = _scratch.Write("config.xml", [.. encoding.Preamble, .. encoding.GetBytes(before + Sample.Replace("14382", " 14382\n"))]);

        Assert.Equal("239.1.0.1:14382", Assert.Single(CmeConfig.Load(path).Channel("382").Groups).Address.ToString());
    }

    [Theory]
    [InlineData("383", "The channels are 382, 386.")]
    [InlineData("CK", "Did you mean CL?")]
    [InlineData("BOTH", "Give one of: 382 (Crude), 386 (Gas).")]
    [InlineData("386", "line 16: channel 386 has no incremental feed")]
    public void A_channel_that_cannot_be_had_says_what_can(string asked, string expected) => Assert.Contains(expected, Refusal(Sample, asked));

    [Theory]
    [InlineData("239.1.0.1", "239.1.1", "line 8: '239.1.1' is not an IPv4 address")]
    [InlineData("192.0.2.1", "192.0.2.010", "line 9: '192.0.2.010' is not an IPv4 address")]
    [InlineData("14382", "143820", "line 10: '143820' is not a port")]
    [InlineData("<feed>A", "<feed>C", "line 11: the feed is 'C'")]
    [InlineData("<port>14382</port>", "", "line 6: the connection needs exactly one <port>")]
    [InlineData("id=\"386\"", "id=\"382\"", "line 16: channel 382 is listed twice")]
    [InlineData("</ip>", "</port>", "line 8: this is not well-formed XML")]
    [InlineData("channel", "message", "<configuration> holds no <channel>")]
    public void A_mistake_is_named_with_its_line(string right, string wrong, string expected) =>
        Assert.Contains(expected, Refusal(Sample.Replace(right, wrong)));

    [Fact]
    public void An_entity_is_never_fetched()
    {
        var address = _scratch.Write("address.txt", "239.1.0.1");
        var text = Sample.Replace("<configuration>", $"<!DOCTYPE c [<!ENTITY x SYSTEM \"file://{address}\">]><configuration>").Replace("239.1.0.1", "&x;");

        Assert.Contains("undeclared entity 'x'", Refusal(text));
    }

    [Fact]
    public void A_file_past_the_limits_is_refused()
    {
        Assert.Contains("nested over 32 deep", Refusal(string.Concat(Enumerable.Repeat("<a>", 100_000))));
        Assert.Contains("over the limit of 16 MiB", Refusal(new string(' ', 17 << 20)));
    }

    [Fact]
    public void A_mutated_file_is_read_or_refused_and_never_crashes()
    {
        var (random, refused) = (new Random(4), 0);
        for (var run = 0; run < 500; run++)
        {
            var bytes = Encoding.UTF8.GetBytes(Sample);
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            if (Record.Exception(() => CmeConfig.Load(_scratch.Write("config.xml", bytes)).Channel("CL")) is { } failure)
            {
                Assert.IsType<InputException>(failure);
                refused++;
            }
        }

        Assert.InRange(refused, 100, 499);
    }

    private string Refusal(string text, string channel = "382") =>
        Assert.Throws<InputException>(() => CmeConfig.Load(_scratch.Write("config.xml", text)).Channel(channel)).Message;
}
