using System.Runtime.CompilerServices;
using Touchline.Engine.Storage;

namespace Touchline.Engine.Windows;

/// <summary>A sample, and the level that counts it while it is in the window.</summary>
internal record struct QueuedSample(Sample Sample, int Level);

/// <summary>
/// A window's samples in order of arrival. A few that have left stay behind the oldest, at negative positions,
/// because a bust can bring them back among the last N.
/// </summary>
internal struct SampleQueue(int spare)
{
    private const int FirstLength = 32;

    private NativeArray<QueuedSample> _ring = new(FirstLength);
    private long _mask = FirstLength - 1;
    private long _firstKept;
    private long _oldest;
    private long _end;

    public readonly int Count => (int)(_end - _oldest);

    /// <summary>How many samples the ring holds beside the spare ones.</summary>
    public readonly int Room => _ring.Length - spare;

    /// <summary>How many samples can come back.</summary>
    public readonly int Retired => (int)Math.Min(_oldest - _firstKept, spare);

    /// <summary>The sample at a position from minus <see cref="Retired"/> up to <see cref="Count"/>; 0 is the oldest in the window.</summary>
    public readonly ref QueuedSample this[int position]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref At(_oldest + position);
    }

    /// <summary>Adds the newest sample. There must be <see cref="Room"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enqueue(in Sample sample, int level)
    {
        ref var queued = ref At(_end++);
        queued.Sample = sample;
        queued.Level = level;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Retire() => _oldest++;

    /// <summary>Makes the last sample that left the oldest again.</summary>
    public void Recall()
    {
        _firstKept = _oldest - Retired;
        _oldest--;
    }

    /// <summary>Takes out every sample of a trade, and closes the gaps towards the oldest position.</summary>
    public void RemoveAll(long tradeId)
    {
        var (first, end) = (_oldest - Retired, _end);
        _firstKept = _end = _oldest;
        for (var at = _oldest; at < end; at++)
        {
            if (At(at).Sample.TradeId != tradeId)
            {
                At(_end++) = At(at);
            }
        }

        for (var at = _oldest - 1; at >= first; at--)
        {
            if (At(at).Sample.TradeId != tradeId)
            {
                At(--_firstKept) = At(at);
            }
        }
    }

    /// <summary>Gives up the samples that have left.</summary>
    public void ForgetRetired() => _firstKept = _oldest;

    public void Free() => _ring.Free();

    /// <summary>Doubles the ring, and moves the shorter of its two runs of samples to rejoin the other.</summary>
    public void Grow()
    {
        var (length, retired) = (_ring.Length, Retired);
        var first = (int)((_oldest - retired) & (length - 1));
        var wrapped = Math.Max(0, first + retired + Count - length);
        _ring.Resize(length * 2);
        _mask = _ring.Length - 1;
        if (wrapped <= length - first)
        {
            _ring.Span[..wrapped].CopyTo(_ring.Span[length..]);
        }
        else
        {
            _ring.Span[first..length].CopyTo(_ring.Span[(first + length)..]);
            first += length;
        }

        (_firstKept, _oldest, _end) = (first, first + retired, first + retired + Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref QueuedSample At(long sequence) => ref _ring[(nint)(sequence & _mask)];
}
