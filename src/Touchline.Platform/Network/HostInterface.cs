using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Touchline.Market;

namespace Touchline.Platform.Network;

/// <summary>The network interface that groups are joined or sent on.</summary>
/// <param name="Name">Such as <c>eth1</c>.</param>
/// <param name="Index">The kernel's number for it.</param>
/// <param name="Address">Its first IPv4 address, or 0.0.0.0.</param>
public sealed record HostInterface(string Name, int Index, IPAddress Address)
{
    /// <summary>The loopback device, which Linux numbers 1 in every namespace.</summary>
    public static HostInterface Loopback { get; } = new("lo", 1, IPAddress.Loopback);

    /// <summary>The interface with this name or IPv4 address.</summary>
    /// <exception cref="FormatException">The host has none.</exception>
    public static HostInterface Find(string nameOrAddress)
    {
        var all = NetworkInterface.GetAllNetworkInterfaces().Select(Describe).ToList();
        return all.Find(each => each.Name == nameOrAddress || each.Address.ToString() == nameOrAddress)
            ?? throw new FormatException(
                $"this host has no interface '{nameOrAddress}'. "
                + (Suggestions.DidYouMean(nameOrAddress, all.Select(each => each.Name)) ?? $"It has {string.Join(", ", all.Select(each => each.Name))}."));
    }

    internal static bool IsMulticast(IPAddress address) => address.GetAddressBytes()[0] is >= 224 and < 240;

    private static HostInterface Describe(NetworkInterface device)
    {
        var properties = device.GetIPProperties();
        var address = properties.UnicastAddresses.Select(each => each.Address).FirstOrDefault(each => each.AddressFamily == AddressFamily.InterNetwork);
        return new HostInterface(device.Name, properties.GetIPv4Properties().Index, address ?? IPAddress.Any);
    }
}
