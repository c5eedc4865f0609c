namespace Touchline.Platform.Network;

/// <summary>Memory shared with the kernel, in which one multicast group's packets arrive. Reading it takes no system call.</summary>
internal interface IFrameRing : IDisposable
{
    /// <summary>The cache lines of a usual frame. Another core has just written them, so they are all asked for at once.</summary>
    const int UsualLines = 6;

    /// <summary>Readable while a packet is waiting.</summary>
    int Descriptor { get; }

    /// <summary>The packets that found the ring full, or were damaged. One thread may ask, beside the one that reads.</summary>
    long CountDrops();

    /// <summary>Takes the next datagram, if there is one.</summary>
    /// <param name="room">Where to copy it.</param>
    /// <param name="length">Its length; the room's length if it was cut short or does not fit.</param>
    /// <param name="arrivedAt">When the kernel got it, in nanoseconds since 1970.</param>
    bool TryTake(Span<byte> room, out int length, out long arrivedAt);
}
