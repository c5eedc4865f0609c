using System.Runtime.InteropServices;
using Touchline.Market;

namespace Touchline.Engine;

/// <summary>The terms of a listed contract, in 48 bytes.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct Contract
{
    /// <summary>The lower bound of a touch bracket or call spread.</summary>
    public Price Floor { get; init; }

    /// <summary>The upper bound of a touch bracket or call spread.</summary>
    public Price Ceiling { get; init; }

    /// <summary>When it closes.</summary>
    public Timestamp Expires { get; init; }

    /// <summary>The step of the prices that it trades at: dollars for a binary, otherwise the underlying's units.</summary>
    public Price TickSize { get; init; }

    /// <summary>Dollars for each unit of the traded price; 1 for a binary.</summary>
    public int Multiplier { get; init; }

    /// <summary>The most contracts of its class that a member may hold; zero for no limit.</summary>
    public int PositionLimit { get; init; }

    /// <summary>Counts from 1 among the contracts of its underlying that share its kind, levels and expiry.</summary>
    public int Issue { get; init; }

    /// <summary>How it pays.</summary>
    public ContractKind Kind { get; init; }

    /// <summary>The decimals that its levels print with.</summary>
    public byte Decimals { get; init; }

    /// <summary>Whether a market maker's position limit applies to each strike alone.</summary>
    public bool MakerLimitIsPerStrike { get; init; }

    /// <summary>A binary's strike.</summary>
    public Price Strike => Floor;
}
