using System.Net;
using Touchline.Feeds.Mdp.Replay;

namespace Touchline.Pipeline.Recovery;

/// <summary>Where and how a <see cref="ReplayClient"/> asks.</summary>
/// <param name="Hosts">Each channel's servers. When one fails, the next is tried, and is then asked first.</param>
internal sealed record ReplaySettings(IReadOnlyDictionary<ushort, IReadOnlyList<IPEndPoint>> Hosts)
{
    public ReplayLogon Logon { get; init; } = ReplayLogon.Default;

    /// <summary>The longest that one connection may last.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(1);
}
