using Touchline.Engine.Storage;
using Touchline.Market;

namespace Touchline.Engine.Contracts;

/// <summary>A contract, and the index value that ended it.</summary>
internal readonly record struct EndedContract(Contract Terms, Timestamp Time, Price Value, Reason Reason, IndexWarnings Flags) : IStored<EndedContract>
{
    public static EndedContract Read(SnapshotReader reader) =>
        new(reader.ReadContract(), reader.ReadTime(), reader.ReadPrice(), (Reason)reader.ReadByte(), (IndexWarnings)reader.ReadByte());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Terms);
        writer.Write(Time);
        writer.Write(Value);
        writer.Write((byte)Reason);
        writer.Write((byte)Flags);
    }
}

/// <summary>An underlying's contracts that have ended and may still matter, oldest first.</summary>
internal sealed class EndedContracts
{
    /// <summary>Those that wait for an operator.</summary>
    public NativeList<EndedContract> Held { get; } = new();

    /// <summary>Those paid lately, which a loss that shows only later can still put in doubt.</summary>
    public NativeList<EndedContract> Paid { get; } = new();

    /// <summary>A feed reports a loss before the ticks that follow it, so an hour before the newest sample is a wide margin.</summary>
    public void ForgetPaid(Timestamp newestSample)
    {
        var old = 0;
        while (old < Paid.Count && newestSample - Paid.Items[old].Time > 3_600 * Timestamp.NanosPerSecond)
        {
            old++;
        }

        Paid.RemoveFirst(old);
    }
}
