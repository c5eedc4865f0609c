using System.Net;
using Touchline.Feeds.Mdp;

namespace Touchline.Feeds.Cme;

/// <summary>A multicast group of a channel.</summary>
/// <param name="Line">What it carries.</param>
/// <param name="IsSideB">Whether it comes over the exchange's second network.</param>
/// <param name="Address">The group and its port.</param>
/// <param name="Sources">The hosts that send to it, for a source-specific join.</param>
internal sealed record CmeGroup(FeedLine Line, bool IsSideB, IPEndPoint Address, IReadOnlyList<IPAddress> Sources);

/// <summary>One channel of CME's <c>config.xml</c>.</summary>
internal sealed record CmeChannel(ushort Id, string Label, IReadOnlyList<CmeGroup> Groups, IReadOnlyList<IPEndPoint> ReplayHosts);
