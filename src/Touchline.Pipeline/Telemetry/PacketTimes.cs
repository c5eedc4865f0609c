using Touchline.Market;

namespace Touchline.Pipeline.Telemetry;

/// <summary>When a packet passed each point of the feed stage.</summary>
/// <param name="Arrived">When the kernel received it, or when the timer fired.</param>
/// <param name="Read">When it was read; the default for inputs that came in no packet.</param>
/// <param name="Decoded">When its inputs were ready.</param>
internal readonly record struct PacketTimes(Timestamp Arrived, Timestamp Read = default, Timestamp Decoded = default);

/// <summary>When the engine's thread started on a packet, had applied it, and had sent its events or passed them on.</summary>
internal readonly record struct EngineTimes(Timestamp Started, Timestamp Applied, Timestamp Done);
