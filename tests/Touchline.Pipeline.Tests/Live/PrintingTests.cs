using System.Collections.Concurrent;
using System.Text;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Stages;

namespace Touchline.Pipeline.Tests.Live;

public sealed class PrintingTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly ScriptedSource _source = new(seconds: 2500);
    private readonly BlockedStream _reader = new();
    private readonly ConcurrentQueue<string> _notices = new();

    private string[] Expected => [.. _source.Expected().Select(each => EventWriter.ToJson(each))];

    public void Dispose()
    {
        _reader.Dispose();
        _scratch.Dispose();
    }

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, 2 * EventBacklog.ChunkEvents)]
    public void A_reader_that_stalls_holds_nothing_back_is_reported_and_later_gets_every_event(bool hasJournal, int? backlogEvents)
    {
        var counters = RunWithStalledReader(hasJournal ? new JournalSettings(_scratch.PathOf("journal")) : null, backlogEvents);

        Assert.Equal(Expected, _reader.Lines);
        Assert.Equal([0, 0], [counters["output_lag_events"].Value, counters["output_skipped_events"].Value]);
        Assert.Contains(_notices, line => line.StartsWith("warning: the reader of standard output is", StringComparison.Ordinal));
    }

    [Fact]
    public void Without_a_journal_what_overflows_the_backlog_is_skipped_counted_and_reported()
    {
        const int backlog = 2 * EventBacklog.ChunkEvents;

        var counters = RunWithStalledReader(journal: null, backlog);

        Assert.Equal(Expected[..backlog], _reader.Lines);
        Assert.Equal(Expected.Length - backlog, counters["output_skipped_events"].Value);
        Assert.Contains(_notices, line => line.Contains("events were skipped"));
    }

    [Fact]
    public void The_backlog_behaves_like_a_plain_queue()
    {
        const int capacity = 3 * EventBacklog.ChunkEvents;
        using var backlog = new EventBacklog(capacity);
        var (plain, random, number, refusals) = (new Queue<long>(), new Random(5), 0L, 0);
        for (var step = 0; step < 400; step++)
        {
            for (var left = random.Next(step / 50 % 2 == 0 ? 900 : 100); left > 0; left--)
            {
                if (backlog.TryAdd(new EventSlot { ArrivedAt = new Timestamp(++number) }))
                {
                    plain.Enqueue(number);
                    continue;
                }

                refusals++;
                Assert.InRange(plain.Count, capacity - EventBacklog.ChunkEvents, capacity);
            }

            backlog.Publish();
            var oldest = backlog.Peek(1 + random.Next(600));
            Assert.Equal((plain.Count == 0, plain.Count == 0), (oldest.IsEmpty, backlog.IsEmpty));
            Assert.All(oldest.ToArray(), slot => Assert.Equal(plain.Dequeue(), slot.ArrivedAt.UnixNanos));
            backlog.Release(oldest.Length);
        }

        Assert.True(refusals > 0);
    }

    private IReadOnlyDictionary<string, CounterReading> RunWithStalledReader(JournalSettings? journal, int? backlogEvents)
    {
        var print = new PrintSettings { Stream = _reader, BacklogEvents = backlogEvents, ReportedLag = TimeSpan.Zero };
        using var processor = new LiveProcessor(_source.Options with { Journal = journal, Print = print, Notify = _notices.Enqueue });
        var count = Expected.Length;
        processor.Start();
        ScriptedSource.Await(() => processor.ReadCounters() is var now && now["output_lag_events"].Value == count && now["output_lag_milliseconds"].Value > 0);
        _reader.Open();
        processor.Stop();
        processor.Wait();
        return processor.ReadCounters();
    }
}

/// <summary>Standard output whose reader takes nothing until it is opened.</summary>
internal sealed class BlockedStream : MemoryStream
{
    private volatile bool _isOpen;

    public string[] Lines => Encoding.UTF8.GetString(ToArray()).Split('\n')[..^1];

    public void Open() => _isOpen = true;

    public override void Write(byte[] buffer, int offset, int count)
    {
        ScriptedSource.Await(() => _isOpen);
        base.Write(buffer, offset, count);
    }
}
