using Touchline.Engine.Windows;
using Touchline.Market;

namespace Touchline.Engine.Tests.Windows;

public sealed class BlockReserveTests
{
    private const int ReservedSamples = BlockReserve.Capacity * SampleBlock.LargeLength;

    private readonly BlockReserve _reserve = new();
    private readonly SampleWindow _window;
    private long _added;

    public BlockReserveTests() => _window = new SampleWindow(minimum: 10, trimPercent: 30, reserve: _reserve);

    [Fact]
    public void A_window_that_outgrows_the_reserve_allocates_for_itself_and_keeps_every_sample()
    {
        _reserve.Refill();
        Add(ReservedSamples);
        Assert.Equal(0, _reserve.Misses);

        Add(3 * SampleBlock.LargeLength);
        Assert.Equal(3, _reserve.Misses);

        _reserve.Refill();
        Add(ReservedSamples);
        Assert.Equal(3, _reserve.Misses);
        Assert.Equal(Enumerable.Range(0, (int)_added).Select(each => (long)each), _window.ToArray().Select(sample => sample.Time.UnixNanos));
    }

    [Fact]
    public void A_window_of_steady_size_uses_its_blocks_again()
    {
        _reserve.Refill();
        Add(3 * ReservedSamples, held: 5_000);
        Assert.Equal((5_001, 0L), (_window.Count, _reserve.Misses));
    }

    private void Add(int count, long held = int.MaxValue)
    {
        for (; count > 0; count--, _added++)
        {
            _window.Add(new Sample(new Timestamp(_added), _added % 7, TradeId: 0), start: new Timestamp(Math.Max(0, _added - held)));
        }
    }
}
