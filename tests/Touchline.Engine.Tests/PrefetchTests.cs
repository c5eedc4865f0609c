using Touchline.Market;

namespace Touchline.Engine.Tests;

public sealed class PrefetchTests
{
    [Fact]
    public void Prefetching_changes_no_event()
    {
        var market = new RoughMarket(5, Desk.At("2020-09-22T14:00:00Z"), TimeSpan.FromMilliseconds(20));
        Input[] inputs =
            [.. market.Definitions, .. Enumerable.Range(0, 20_001).Select(_ => market.Next()), new(Tick.Trade(market.Now, -7, Price.None))];
        var crowd = string.Concat(Enumerable.Range(0, 300).Select(number => $"underlying.U{number}.like = 'CL'\n"));
        var (plain, prefetched) = (new Desk(), new Desk(crowd));

        for (var at = 0; at < inputs.Length; at++)
        {
            prefetched.Engine.Prefetch(inputs, at);
            prefetched.Apply(inputs[at]);
            plain.Apply(inputs[at]);
        }

        Assert.NotEmpty(plain.Events);
        Assert.Equal(
            plain.Events.Select(each => (each.Seq, each.Value, each.ContractId)),
            prefetched.Events.Select(each => (each.Seq, each.Value, each.ContractId)));
    }
}
