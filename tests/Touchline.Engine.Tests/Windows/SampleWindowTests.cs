using Touchline.Engine.Windows;
using Touchline.Market;

namespace Touchline.Engine.Tests.Windows;

public sealed class SampleWindowTests
{
    [Theory]
    [InlineData(2, 3, 3)]
    [InlineData(-2, -3, -3)]
    [InlineData(-1, 0, -1)]
    [InlineData(-1, 1, 0)]
    public void HalvesRoundAwayFromZero(long first, long second, long mean)
    {
        var window = new SampleWindow(2, 0);
        window.Add(new Sample(At(1), first), At(0));
        window.Add(new Sample(At(1), second), At(0));

        Assert.Equal(mean, window.Mean(1));
    }

    [Fact]
    public void SampleExactlyAtTheStartStays()
    {
        var window = new SampleWindow(1, 0);
        window.Add(new Sample(At(10), 100), At(0));
        window.Add(new Sample(At(15), 200), At(5));

        window.Advance(At(10));
        Assert.Equal(150, window.Mean(1));
        window.Advance(At(10).AddNanos(1));
        Assert.Equal(200, window.Mean(1));
    }

    [Fact]
    public void OverflowIsFlaggedUntilTheLostSampleHasAgedOut()
    {
        var window = new SampleWindow(2, 0, capacity: 4);
        for (var second = 11; second <= 15; second++)
        {
            Assert.False(window.HasOverflowed);
            window.Add(new Sample(At(second), second), At(second - 10));
        }

        window.Advance(At(11));
        Assert.Equal((true, 4, 12L), (window.HasOverflowed, window.Count, window.ToArray()[0].Value));
        window.Advance(At(12));
        Assert.False(window.HasOverflowed);
    }

    [Fact]
    public void FullWindowWhoseOldestAgesOutDoesNotOverflow()
    {
        var window = new SampleWindow(2, 0, capacity: 11);
        for (var second = 10; second < 100; second++)
        {
            window.Add(new Sample(At(second), second), At(second - 10));
            Assert.False(window.HasOverflowed);
        }
    }

    [Fact]
    public void MillionDistinctSamplesFitWithoutManagedAllocation()
    {
        var window = new SampleWindow(25, 20);
        window.Add(new Sample(At(1), 0), At(0));
        _ = window.Mean(1);

        var before = Heap.AllocatedByThisThread();
        for (long tick = 1; tick < SampleWindow.DefaultCapacity; tick++)
        {
            window.Add(new Sample(At(1), 2 * (tick * 7919 % SampleWindow.DefaultCapacity)), At(0));
        }

        var mean = window.Mean(1);
        Assert.Equal(before, Heap.AllocatedByThisThread());
        Assert.Equal((SampleWindow.DefaultCapacity - 1, false), (mean, window.HasOverflowed));
    }

    [Fact]
    public void TradeWithoutAnIdIsNeverBusted()
    {
        var window = new SampleWindow(1, 0);
        window.Add(new Sample(At(1), 5), At(0));

        Assert.False(window.Remove(0));
        Assert.Equal(1, window.Count);
    }

    [Fact]
    public void EmptyWindowHasNoMean() => Assert.Throws<ArgumentOutOfRangeException>(() => new SampleWindow(1, 0).Mean(1));

    [Fact]
    public void StoredWindowBeyondTheCapacityIsRefused()
    {
        var window = new SampleWindow(1, 0);
        window.Add(new Sample(At(1), 5), At(0));
        window.Add(new Sample(At(1), 6), At(0));
        using var stream = new MemoryStream();
        window.Save(new BinaryWriter(stream));
        stream.Position = 0;

        Assert.Throws<InvalidDataException>(() => new SampleWindow(1, 0, capacity: 1).Load(new BinaryReader(stream)));
    }

    private static Timestamp At(long second) => Timestamp.FromUnixSeconds(second);
}
