using System.Runtime.CompilerServices;
using Touchline.Engine.Catalog;
using Touchline.Engine.Contracts;
using Touchline.Engine.Storage;
using Touchline.Engine.Windows;
using Touchline.Market;

namespace Touchline.Engine.Indexing;

/// <summary>
/// Finds outliers: samples further than the rules' bound from the last trusted value. A value is flagged while its window holds one,
/// since even a sample that is cut changes which others are kept.
/// </summary>
internal struct JumpGuard(Price bound, IndexMethod method)
{
    /// <summary>A new level is trusted once samples have kept coming at it for this long.</summary>
    private const long ConfirmNanos = 60 * Timestamp.NanosPerSecond;

    private static readonly Timestamp Never = new(long.MinValue);

    private readonly int _scale = method.SampleScale;
    private readonly long _bound = bound.Nanos * method.SampleScale;

    // The trusted samples run from _low for _width. Before the first trusted value, that is all of them.
    private long _low;
    private ulong _width = ulong.MaxValue;
    private Timestamp _lastOutlier = Never;
    private Timestamp _newLevelSince = Never;

    private readonly bool HasTrustedValue => _width != ulong.MaxValue;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Note(long sample, Timestamp time)
    {
        if (IsOutlier(sample))
        {
            _lastOutlier = time;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool Flags(SampleWindow window) => window.OldestTime <= _lastOutlier;

    /// <summary>Takes each second's value before it is published, and trusts it if its window holds no outlier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Review(SampleWindow window, Timestamp second, Price value)
    {
        if (HasTrustedValue && !Flags(window))
        {
            (_low, _newLevelSince) = ((value.Nanos * _scale) - _bound, Never);
        }
        else if (_bound != 0)
        {
            ReviewEachSample(window, second, value.Nanos * _scale);
        }
    }

    /// <summary>Where the index would be without the outliers: among the other samples, provided that the cut removes as many.</summary>
    public readonly PriceBand PossibleValues(SampleWindow window, long step)
    {
        var (possible, outliers) = (new PriceBand(long.MaxValue, long.MinValue), 0);
        foreach (var (sample, _) in window.Samples)
        {
            if (IsOutlier(sample.Value))
            {
                outliers++;
            }
            else
            {
                possible.Widen((sample.Value / _scale) - step, (sample.Value / _scale) + step);
            }
        }

        return HasTrustedValue && outliers <= window.Cut ? possible : PriceBand.Everything;
    }

    public void Reset() => (_low, _width, _lastOutlier, _newLevelSince) = (0, ulong.MaxValue, Never, Never);

    /// <summary>Keeps the trusted value of a guard that had the same kind of samples, and perhaps another bound.</summary>
    public void TakeOver(in JumpGuard earlier)
    {
        if (_bound != 0 && earlier.HasTrustedValue)
        {
            Trust(earlier._low + earlier._bound);
            (_lastOutlier, _newLevelSince) = (earlier._lastOutlier, earlier._newLevelSince);
        }
    }

    public readonly void Save(BinaryWriter writer)
    {
        writer.Write(_low);
        writer.Write(_width);
        writer.Write(_lastOutlier);
        writer.Write(_newLevelSince);
    }

    public void Load(SnapshotReader reader) =>
        (_low, _width, _lastOutlier, _newLevelSince) = (reader.ReadInt64(), reader.ReadUInt64(), reader.ReadTime(), reader.ReadTime());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsOutlier(long sample) => (ulong)(sample - _low) > _width;

    private void Trust(long centre) => (_low, _width, _lastOutlier, _newLevelSince) = (centre - _bound, 2 * (ulong)_bound, Never, Never);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReviewEachSample(SampleWindow window, Timestamp second, long centre)
    {
        var (hasOutlier, lastOffCentre) = (false, Never);
        foreach (var (sample, _) in window.Samples)
        {
            hasOutlier |= IsOutlier(sample.Value);
            lastOffCentre = Math.Abs(sample.Value - centre) > _bound ? sample.Time : lastOffCentre;
        }

        if (HasTrustedValue ? !hasOutlier : lastOffCentre == Never)
        {
            Trust(centre);
        }
        else if (lastOffCentre != Never)
        {
            (_lastOutlier, _newLevelSince) = (HasTrustedValue ? _lastOutlier : lastOffCentre, Never);
        }
        else if (_newLevelSince == Never)
        {
            _newLevelSince = second;
        }
        else if (window.OldestTime >= _newLevelSince && window.NewestTime - _newLevelSince >= ConfirmNanos)
        {
            Trust(centre);
        }
    }
}
