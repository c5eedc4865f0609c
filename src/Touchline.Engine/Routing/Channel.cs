using System.Runtime.InteropServices;
using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Engine.Routing;

/// <summary>What an underlying takes over when it is first heard on a channel.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct Channel
{
    /// <summary>The last whole second that the channel's clock has closed.</summary>
    public Timestamp Closed;
    public Gap LastGap;
    public long Number;
}
