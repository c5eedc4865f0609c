using System.Net;
using System.Security.Cryptography.X509Certificates;
using Touchline.Gateway.Sequence;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Platform.Network;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Configuration;

internal enum VenueClock
{
    System,

    /// <summary>Only the times of the tick processor's events move the venue's.</summary>
    Feed,
}

/// <summary>All that a venue is told when it starts.</summary>
internal sealed record VenueSettings(JournalSettings Journal)
{
    public const int DefaultPort = 9878;

    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, DefaultPort);

    /// <summary>The venue's own name in FIX.</summary>
    public string CompId { get; init; } = "TOUCHLINE";

    /// <summary>The venue's certificate, then those of its issuers; null for no TLS.</summary>
    public X509Certificate2Collection? Certificates { get; init; }

    /// <summary>The journals of the tick processors.</summary>
    public IReadOnlyList<string> Follow { get; init; } = [];

    public VenueClock Clock { get; init; }

    /// <summary>How long an underlying's books stay open without an index value.</summary>
    public TimeSpan Silence { get; init; } = TimeSpan.FromSeconds(5);

    public bool HaltsWhenStale { get; init; } = true;

    public bool HaltsOnJump { get; init; } = true;

    public bool HaltsOnGap { get; init; }

    public IReadOnlyList<MemberSettings> Members { get; init; } = [];

    public IReadOnlyList<AccountProfile> Accounts { get; init; } = [];

    public IReadOnlyList<FastMarketRule> FastMarkets { get; init; } = [];

    public IReadOnlyList<ListNfx> Nfx { get; init; } = [];

    /// <summary>The file of NFX settlement prices, which is read again whenever it changes.</summary>
    public string? SettlementPrices { get; init; }

    public MarketDataSettings? MarketData { get; init; }
}

/// <summary>One FIX session.</summary>
/// <param name="Name">Its SenderCompID.</param>
/// <param name="Password">The hash of its password.</param>
internal sealed record MemberSettings(string Name, PasswordHash Password)
{
    public const int DefaultRate = 2_000;

    public bool CancelsOnDisconnect { get; init; }

    /// <summary>The members whose reports it gets as a drop copy. Such a session has no account.</summary>
    public IReadOnlyList<string> Copies { get; init; } = [];

    /// <summary>The messages that it may send each second. Each entry of a mass quote counts as one.</summary>
    public int Rate { get; init; } = DefaultRate;
}

/// <summary>A market is fast for a while after its index has moved this far within a time.</summary>
internal sealed record FastMarketRule(string Underlying, Price Move, TimeSpan Within, TimeSpan Lasts);

internal sealed record MarketDataSettings(IPEndPoint To)
{
    public HostInterface? Interface { get; init; }

    public ushort Channel { get; init; }
}
