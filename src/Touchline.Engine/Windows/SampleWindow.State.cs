using Touchline.Market;

namespace Touchline.Engine.Windows;

// Only the samples are stored; their order by value is rebuilt. The engine's snapshot carries the version.
internal sealed partial class SampleWindow
{
    /// <summary>Forgets every sample, and keeps the memory.</summary>
    public void Clear()
    {
        while (Count > 0)
        {
            RetireOldest();
        }

        _queue.ForgetRetired();
        (_start, _lastPushedOut) = (default, Never);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_start.UnixNanos);
        writer.Write(_lastPushedOut.UnixNanos);
        writer.Write(_queue.RetiredCount);
        writer.Write(Count);
        foreach (var (sample, _) in _queue.Kept)
        {
            writer.Write(sample.Time.UnixNanos);
            writer.Write(sample.Value);
            writer.Write(sample.TradeId);
        }
    }

    /// <summary>Takes the samples of a window that had another method.</summary>
    public void CopyFrom(SampleWindow earlier)
    {
        foreach (var (sample, _) in earlier._queue.Kept)
        {
            Add(sample, earlier._start);
        }

        _lastPushedOut = Timestamp.Max(_lastPushedOut, earlier._lastPushedOut);
        GC.KeepAlive(earlier);
    }

    /// <exception cref="InvalidDataException">The samples were saved from a window that this one cannot hold.</exception>
    public void Load(BinaryReader reader)
    {
        Clear();
        (_start, _lastPushedOut) = (new Timestamp(reader.ReadInt64()), new Timestamp(reader.ReadInt64()));
        var (retired, count) = (reader.ReadInt32(), reader.ReadInt32());
        if ((uint)retired > _minimum || (uint)count > _capacity)
        {
            throw new InvalidDataException($"A stored window of {count} samples and {retired} spares does not fit a capacity of {_capacity}.");
        }

        for (var position = -retired; position < count; position++)
        {
            var sample = new Sample(new Timestamp(reader.ReadInt64()), reader.ReadInt64(), reader.ReadInt64());
            _queue.Enqueue(sample, _sorted.Add(sample.Value, Count));
            if (position < 0)
            {
                RetireOldest();
            }
        }
    }
}
