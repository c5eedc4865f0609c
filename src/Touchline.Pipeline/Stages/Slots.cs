using System.Runtime.InteropServices;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Pipeline.Stages;

/// <summary>One cache line of the input ring. A packet takes one slot for its times and count, and then one for each input.</summary>
[StructLayout(LayoutKind.Explicit, Size = 64)]
internal struct InputSlot
{
    [FieldOffset(0)] public Input Input;
    [FieldOffset(0)] public PacketTimes Times;
    [FieldOffset(Input.Size)] public int Count;
}

/// <summary>An event with the time that its cause reached the host: two cache lines.</summary>
internal struct EventSlot
{
    public EngineEvent Event;
    public Timestamp ArrivedAt;
}
