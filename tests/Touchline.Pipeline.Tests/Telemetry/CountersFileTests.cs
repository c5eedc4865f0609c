using System.Runtime.InteropServices;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Pipeline.Tests.Telemetry;

public sealed class CountersFileTests : IDisposable
{
    private static readonly Metric[] Metrics = [new("packets", "", false, "Packets read"), new("latency", "span=feed", true, "Latency")];

    private readonly Scratch _scratch = new();

    private string Path => _scratch.PathOf("counters");

    [Fact]
    public void A_reader_sees_each_update_and_then_the_stop()
    {
        using (var file = new CountersFile(Path, Metrics, new Timestamp(5)))
        {
            file.Update([7, 900], new Timestamp(6));

            var reading = CountersFile.Read(Path);
            Assert.Equal([Metrics[0] with { Value = 7 }, Metrics[1] with { Value = 900 }], reading.Metrics);
            Assert.Equal((Environment.ProcessId, 5, 6, false), (reading.ProcessId, reading.Started.UnixNanos, reading.Updated.UnixNanos, reading.Stopped));
        }

        Assert.True(CountersFile.Read(Path).Stopped);
    }

    [Fact]
    public void It_closes_without_a_failure_when_its_page_is_locked_in_memory()
    {
        using (new CountersFile(Path, Metrics, default))
        {
            var mapping = File.ReadLines("/proc/self/maps").Single(line => line.EndsWith(Path, StringComparison.Ordinal));
            Assert.Equal(0, LockPages((nint)Convert.ToInt64(mapping.Split('-')[0], 16), 1));
        }

        Assert.True(CountersFile.Read(Path).Stopped);
    }

    [Fact]
    public void Somebody_elses_file_is_not_replaced()
    {
        _scratch.Write("counters", "my notes");

        Assert.Throws<InputException>(() => new CountersFile(Path, Metrics, default));
        Assert.Equal("my notes", File.ReadAllText(Path));
    }

    [Fact]
    public void A_file_cut_before_its_last_description_is_refused()
    {
        new CountersFile(Path, Metrics, default).Dispose();
        var whole = File.ReadAllBytes(Path);

        for (var length = 0; length < whole.Length - "\tLatency".Length; length++)
        {
            File.WriteAllBytes(Path, whole[..length]);
            Assert.Throws<InputException>(() => CountersFile.Read(Path));
        }
    }

    public void Dispose() => _scratch.Dispose();

    [DllImport("libc", EntryPoint = "mlock")]
    private static extern int LockPages(nint start, nuint length);
}
