using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Xml.Linq;
using Touchline.Feeds.Mdp;
using Touchline.Market;

namespace Touchline.Feeds.Cme;

/// <summary>CME's list of channels, <c>config.xml</c>. Only the channels asked for are checked, so a novelty in another stops nothing.</summary>
internal sealed class CmeConfig
{
    private readonly string _path;
    private readonly XElement[] _channels;

    private CmeConfig(string path, XElement[] channels) => (_path, _channels) = (path, channels);

    public static CmeConfig Load(string path)
    {
        var root = XmlFile.Load(path, "Give the config.xml that CME publishes.");
        return root.Children("channel").ToArray() is { Length: > 0 } channels
            ? new CmeConfig(path, channels)
            : throw new InputException(path, $"<{root.Name.LocalName}> holds no <channel>", "Give CME's config.xml, not its schema or another file.");
    }

    /// <summary>The channel with this number, or the one that carries a product such as <c>CL</c>.</summary>
    public CmeChannel Channel(string numberOrProduct)
    {
        var found = Array.FindAll(_channels, channel => Id(channel) == numberOrProduct);
        found = found.Length > 0 ? found : Array.FindAll(_channels, channel => Products(channel).Contains(numberOrProduct, StringComparer.OrdinalIgnoreCase));
        return found switch
        {
            [var channel] => Read(channel),
            [] => throw new InputException(_path, $"there is no channel or product '{numberOrProduct}'", Suggest(numberOrProduct)),
            [_, var again, ..] when Id(again) == numberOrProduct => throw Wrong(again, $"channel {numberOrProduct} is listed twice"),
            _ => throw new InputException(_path, $"{numberOrProduct} is on several channels", $"Give one of: {string.Join(", ", found.Select(Title))}."),
        };
    }

    private static string Id(XElement channel) => channel.Text("id");

    private static string Title(XElement channel) => $"{Id(channel)} ({channel.Text("label")})";

    private static IEnumerable<string> Products(XElement channel) =>
        channel.Children("products").SelectMany(list => list.Children("product")).Select(product => product.Text("code"));

    private string Suggest(string typed) => typed.All(char.IsAsciiDigit)
        ? $"The channels are {string.Join(", ", _channels.Select(Id))}."
        : Suggestions.DidYouMean(typed, _channels.SelectMany(Products)) ?? "Give a channel's number, such as 382, or a product's code, such as CL.";

    private CmeChannel Read(XElement channel)
    {
        var id = Number(channel, Id(channel), "channel number");
        List<CmeGroup> groups = [];
        List<IPEndPoint> replayHosts = [];
        foreach (var connection in channel.Children("connections").SelectMany(list => list.Children("connection")))
        {
            var type = Only(connection, "type").Text("feed-type").ToUpperInvariant();
            if (type == "H")
            {
                replayHosts.AddRange(connection.Children("host-ip").Select(host => new IPEndPoint(Address(host), Port(connection))));
            }
            else if (type is "I" or "S" or "N")
            {
                groups.Add(Group(connection, type));
            }
            else if (type == "")
            {
                throw Wrong(connection, "the connection's <type> has no feed-type");
            }
        }

        return groups.Exists(group => group.Line is FeedLine.A or FeedLine.B)
            ? new CmeChannel(id, channel.Text("label"), groups, replayHosts)
            : throw Wrong(channel, $"channel {id} has no incremental feed (a connection with feed-type=\"I\")");
    }

    private CmeGroup Group(XElement connection, string type)
    {
        var (side, ip) = (Only(connection, "feed"), Only(connection, "ip"));
        var isSideB = side.Value.Trim().ToUpperInvariant() switch
        {
            "A" => false,
            "B" => true,
            _ => throw Wrong(side, $"the feed is '{XmlFile.Excerpt(side.Value)}', not A or B"),
        };
        var line = type switch
        {
            "S" => isSideB ? FeedLine.SnapshotB : FeedLine.Snapshot,
            "N" => FeedLine.Definitions,
            _ => isSideB ? FeedLine.B : FeedLine.A,
        };
        return new CmeGroup(line, isSideB, new IPEndPoint(Address(ip), Port(connection)), [.. connection.Children("host-ip").Select(Address)]);
    }

    private ushort Port(XElement connection) => Number(Only(connection, "port"), Only(connection, "port").Value, "port");

    private ushort Number(XElement place, string text, string what) =>
        ushort.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0
            ? number
            : throw Wrong(place, $"'{XmlFile.Excerpt(text)}' is not a {what} from 1 to 65535");

    /// <summary>Only the plain form will do: the framework would also read <c>224.31.1</c>, and <c>010</c> as eight.</summary>
    private IPAddress Address(XElement element) =>
        IPAddress.TryParse(element.Value.Trim(), out var address)
        && address.AddressFamily == AddressFamily.InterNetwork
        && address.ToString() == element.Value.Trim()
            ? address
            : throw Wrong(element, $"'{XmlFile.Excerpt(element.Value)}' is not an IPv4 address such as 224.0.31.1");

    private XElement Only(XElement connection, string name) => connection.Children(name).Take(2).ToArray() is [var only]
        ? only
        : throw Wrong(connection, $"the connection needs exactly one <{name}>");

    private InputException Wrong(XElement place, string cause) => new($"{_path}, line {place.Line()}", cause, "Correct it, or fetch the file from CME again.");
}
