using System.Runtime.InteropServices;
using Touchline.Market;

namespace Touchline.Engine;

internal sealed partial class TickEngine
{
    private const int SnapshotVersion = 1;

    /// <summary>Writes all that later events depend on, and the counters.</summary>
    public void Save(BinaryWriter writer)
    {
        writer.Write(SnapshotVersion);
        writer.Write(_underlyings.Length);
        writer.Write(_events.Last);
        writer.WriteValue(_latest);
        writer.WriteValue(_horizon);
        writer.Write(Counters.Values.Length);
        writer.Write(MemoryMarshal.AsBytes(Counters.Values));
        _channels.Save(writer);
        _instruments.Save(writer);
        foreach (var underlying in _underlyings)
        {
            underlying.Save(writer);
        }

        GC.KeepAlive(this);
    }

    /// <summary>Carries on from an engine that had the same rules and options.</summary>
    /// <exception cref="InvalidDataException">The snapshot is of another version, or of other underlyings.</exception>
    public void Load(BinaryReader reader)
    {
        if (reader.ReadInt32() is var version and not SnapshotVersion)
        {
            throw new InvalidDataException(
                $"The engine's snapshot is of version {version}; this Touchline reads version {SnapshotVersion}.");
        }

        if (reader.ReadInt32() is var count && count != _underlyings.Length)
        {
            throw new InvalidDataException($"The stored engine has {count} underlyings; this one has {_underlyings.Length}.");
        }

        (_events.Last, _latest, _horizon) = (reader.ReadInt64(), reader.ReadValue<Timestamp>(), reader.ReadValue<Timestamp>());
        reader.ReadExactly(MemoryMarshal.AsBytes(Counters.Values[..reader.ReadInt32()]));
        _channels.Load(reader);
        _instruments.Load(reader);
        foreach (var underlying in _underlyings)
        {
            underlying.Load(reader);
        }

        GC.KeepAlive(this);
    }
}
