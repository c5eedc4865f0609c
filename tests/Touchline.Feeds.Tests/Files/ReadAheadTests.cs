using Touchline.Files;
using Touchline.Files.Sources;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Files;

public sealed class ReadAheadTests
{
    private const int Ticks = 50_000, Leap = 30_001;

    [Fact]
    public void Every_input_comes_in_order_then_the_fault_and_a_leap_keeps_its_place()
    {
        using var source = new ReadAhead(new Counting());
        var (batch, seen, placeOfLeap) = (new Input[500], new List<int>(), "");

        var fault = Assert.Throws<InputException>(() =>
        {
            for (int count; (count = source.Read(batch)) > 0;)
            {
                placeOfLeap = Leap - seen.Count is >= 0 and var at && at < count ? source.PlaceOf(at) : placeOfLeap;
                seen.AddRange(batch[..count].Select(input => input.Tick.Instrument));
            }
        });

        Assert.Equal(Enumerable.Range(0, Ticks), seen);
        Assert.Equal($"row {Leap}", placeOfLeap);
        Assert.Contains("a bad row", fault.Message);
    }

    [Fact]
    public void A_reader_that_leaves_early_closes_the_files_without_reading_them_all()
    {
        var files = new Counting();
        using (var source = new ReadAhead(files))
        {
            Assert.Equal(100, source.Read(new Input[100]));
        }

        Assert.True(files.IsClosed);
        Assert.InRange(files.Given, 100, Ticks - 1);
    }

    private sealed class Counting : RecordSource
    {
        public int Given { get; private set; }

        public bool IsClosed { get; private set; }

        public override void Dispose() => IsClosed = true;

        protected override void Fill(ref Batch batch)
        {
            for (; batch.HasRoomForRecord && batch.Count < 777; Given++)
            {
                var time = Timestamp.Parse(Given < Leap ? "2020-01-01T00:00:00Z" : "2020-01-12T00:00:00Z");
                batch.Add(Given < Ticks ? new Input(Tick.Trade(time, Given, default)) : throw new InputException("file", "a bad row"), Given);
            }
        }

        protected override string Describe(long place) => $"row {place}";
    }
}
