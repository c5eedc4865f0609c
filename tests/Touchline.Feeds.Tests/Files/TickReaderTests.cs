using Touchline.Engine;
using Touchline.Files;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Files;

public sealed class TickReaderTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Ticks_come_with_their_symbols_until_a_bad_row()
    {
        var path = _scratch.Write("a.csv", "Zeit;bid;ask;Kurs\n01/06/2020 14:00;1,23;1,24;\n01/06/2020 14:01;;;1,235\nnever;;;1\n");
        var notices = new List<string>();
        using var reader = TickReader.Open(
            path, new() { Underlying = "gbpusd", TimeZone = "Europe/Berlin", TimeFormat = "dmy", Columns = "time=Zeit,price=Kurs", OnNotice = notices.Add });

        Assert.True(reader.TryRead(out var quote) & reader.TryRead(out var trade));

        Assert.Equal((RecordedTickKind.Quote, "GBP/USD", "2020-06-01T12:00:00Z"), (quote.Kind, quote.Symbol, $"{quote.Time}"));
        Assert.Equal((Price.Parse("1.23"), Price.Parse("1.24"), Price.None), (quote.Bid, quote.Ask, quote.Price));
        Assert.Equal((RecordedTickKind.Trade, Price.Parse("1.235"), Price.None), (trade.Kind, trade.Price, trade.Bid));
        Assert.Contains("line 4", Assert.Throws<InputException>(() => reader.TryRead(out _)).Message);
        Assert.Contains(notices, notice => notice.Contains("Europe/Berlin"));
        Assert.Throws<FormatException>(() => TickReader.Open(path, new() { TimeZone = "Mars" }));
    }

    [FactNeeding(Needs.Data)]
    public void The_week_replays_into_a_processor()
    {
        var (values, touches) = (0, 0);
        using var processor = new TickProcessor(e => (values, touches) = (values + (e.Type == EventType.Index ? 1 : 0), touches + (e.Type == EventType.Touched ? 1 : 0)));
        using var reader = TickReader.Open(Checkout.Data("ticks/eurusd-2014-05-04-week.csv.gz"));

        reader.ReplayTo(processor);

        Assert.Equal((428_399, 6), (values, touches));
    }
}
