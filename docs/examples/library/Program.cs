using Touchline.Engine;
using Touchline.Market;

var processor = new TickProcessor(e => Console.WriteLine($"{e.Time} {e.Type} {e.Value} {e.ContractId}"));
var start = Timestamp.Parse("2020-09-22T14:00:00Z");
for (var tenth = 0; tenth <= 40; tenth++)
{
    var bid = Price.FromDecimal(0.9150m + (tenth * 0.0005m));
    processor.Quote("EUR/GBP", start.AddNanos(tenth * 100_000_000L), bid, bid + Price.Parse("0.0002"));
}
