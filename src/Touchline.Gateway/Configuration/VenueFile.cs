using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Touchline.Engine.Toml;
using Touchline.Gateway.Sequence;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Platform.Network;

namespace Touchline.Gateway.Configuration;

/// <summary>The settings that the command line may give in place of the file's.</summary>
internal sealed record VenueFlags(string? Journal, string[] Follow, IPEndPoint? Listen, VenueClock? Clock);

/// <summary>Reads a venue's configuration. Paths in it are relative to it.</summary>
internal sealed class VenueFile(string folder, TomlTable file)
{
    private enum Doubt
    {
        Stale,
        Gap,
        Jump,
    }

    public static VenueSettings Read(string path, VenueFlags flags)
    {
        var file = TomlFile.Read(path).Allow(
            "journal", "journal-sync", "journal-segment", "journal-keep", "journal-max-size", "follow", "clock", "silence", "halt-on", "listen",
            "comp-id", "tls", "market-data", "member", "fast-market", "nfx", "settlement-prices");
        return new VenueFile(Path.GetDirectoryName(path) ?? "", file).Read(flags);
    }

    private static MarketDataSettings MarketDataOf(TomlTable table) =>
        new(table.Allow("to", "interface", "channel").Require("to", "\"127.0.0.1:14400\"").Parse(Values.EndPoint))
        {
            Interface = table["interface"]?.Parse(HostInterface.Find),
            Channel = (ushort)(table["channel"]?.Integer(0, short.MaxValue) ?? 0),
        };

    private static FastMarketRule FastMarketOf(TomlValue named)
    {
        var table = named.Table().Allow("move", "within", "lasts");
        var move = table.Require("move", "0.0010");
        return new FastMarketRule(
            MemberTables.UnderlyingOf(named.Key, named),
            move.Price().Nanos > 0 ? move.Price() : throw move.IsNot("above zero"),
            table["within"]?.Parse(text => Values.DurationWithin(text, "1s", "10m")) ?? TimeSpan.FromSeconds(10),
            table["lasts"]?.Parse(text => Values.DurationWithin(text, "1s", "1d")) ?? TimeSpan.FromMinutes(1));
    }

    private static IEnumerable<(TomlValue Where, ListNfx Listing)> NfxOf(TomlTable table)
    {
        table.Allow("contracts", "position-limit", "month-limit", "reporting-level", "last-day");
        return table.Require("contracts", "[\"CLQ 2030-03\", \"CLQ 2030-04\"]").List().Select(name => (name, new ListNfx(
            name.Parse(NfxProducts.Parse) with
            {
                PositionLimit = Level("position-limit"),
                MonthLimit = Level("month-limit"),
                ReportingLevel = Level("reporting-level"),
            },
            table["last-day"]?.Date())));

        long Level(string key) => table[key]?.Integer(1, 1_000_000_000) ?? 0;
    }

    private VenueSettings Read(VenueFlags flags)
    {
        var defaults = new VenueSettings(JournalOf(flags.Journal ?? PathOf(file.Require("journal", "\"venue\""))));
        var members = new MemberTables(
            file["member"] ?? throw file.Wrong("there is no member", "Add a table such as [member.FIRM1], with its password."));
        var doubts = file["halt-on"]?.List().ConvertAll(each => each.Choice<Doubt>()) ?? [Doubt.Stale, Doubt.Jump];
        return Checked(defaults with
        {
            Follow = flags.Follow.Length > 0 ? flags.Follow : file["follow"]?.List().ConvertAll(PathOf) ?? [],
            Listen = flags.Listen ?? file["listen"]?.Parse(Values.EndPoint) ?? defaults.Listen,
            Clock = flags.Clock ?? file["clock"]?.Choice<VenueClock>() ?? defaults.Clock,
            CompId = file["comp-id"] is { } compId ? MemberTables.NameOf(compId.Text(), compId) : defaults.CompId,
            Silence = file["silence"]?.Parse(text => Values.DurationWithin(text, "100ms", "1h")) ?? defaults.Silence,
            HaltsWhenStale = doubts.Contains(Doubt.Stale),
            HaltsOnJump = doubts.Contains(Doubt.Jump),
            HaltsOnGap = doubts.Contains(Doubt.Gap),
            Certificates = file["tls"] is { } tls ? CertificatesOf(tls.Table()) : null,
            MarketData = file["market-data"] is { } channel ? MarketDataOf(channel.Table()) : null,
            Members = members.Members,
            Accounts = members.Accounts,
            FastMarkets = [.. (file["fast-market"]?.Table().Values ?? []).Select(FastMarketOf)],
            Nfx = NfxListings(),
            SettlementPrices = file["settlement-prices"] is { } prices ? PathOf(prices) : null,
        });
    }

    private VenueSettings Checked(VenueSettings settings)
    {
        var folders = settings.Follow.Append(settings.Journal.Folder)
            .Select(each => Path.TrimEndingDirectorySeparator(Path.GetFullPath(each))).ToList();
        if (settings.Follow.Count == 0 && (settings.Nfx.Count == 0 || settings.Clock == VenueClock.Feed))
        {
            throw file.Wrong("the venue has no tick processor to follow", "Add follow = \"DIR\", as in 'touchline run --journal DIR'.");
        }

        return folders.Distinct().Count() == folders.Count
            ? settings
            : throw file.Wrong("one folder is named twice among 'journal' and 'follow'", "Give each process a journal of its own.");
    }

    private JournalSettings JournalOf(string path)
    {
        var plain = new JournalSettings(path.Length > 0 ? path : throw new UsageException("--journal: give a folder."));
        var journal = file["journal-sync"]?.Parse(text => JournalValues.WithSync(plain, text)) ?? plain with { Sync = JournalSync.Always };
        return journal with
        {
            SegmentBytes = file["journal-segment"]?.Parse(JournalValues.SegmentSize) ?? journal.SegmentBytes,
            KeepFor = file["journal-keep"]?.Parse(JournalValues.KeepFor),
            KeepBytes = file["journal-max-size"]?.Parse(JournalValues.KeepBytes),
        };
    }

    private List<ListNfx> NfxListings()
    {
        var listings = new OrderedDictionary<string, ListNfx>();
        var named = (file["nfx"]?.List() ?? []).SelectMany(table => NfxOf(table.Table()));
        foreach (var (where, listing) in named.OrderBy(each => each.Listing.Product.Strategy is not null))
        {
            if (listing.Product.Strategy is not null && NfxProducts.OutrightsOf(listing.Product.Name).Find(leg => !listings.ContainsKey(leg)) is { } missing)
            {
                throw where.Wrong($"{listing.Product.Name} is cleared in {missing}, which the venue does not host", "Add that contract too.");
            }

            if (!listings.TryAdd(listing.Product.Name, listing))
            {
                throw where.Wrong($"{listing.Product.Name} is named twice", "Remove one of them.");
            }
        }

        return [.. listings.Values];
    }

    private X509Certificate2Collection CertificatesOf(TomlTable table)
    {
        var certificate = PathOf(table.Allow("certificate", "key").Require("certificate", "\"venue.pem\""));
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificate);
            return [X509Certificate2.CreateFromPemFile(certificate, table["key"] is { } key ? PathOf(key) : null), .. chain.Skip(1)];
        }
        catch (Exception wrong) when (wrong is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                table.Place, $"tls: {wrong.Message.TrimEnd('.')}", "Give a PEM certificate and its unencrypted PEM key.");
        }
    }

    private string PathOf(TomlValue value) =>
        value.Text() is { Length: > 0 } path && !path.Contains('\0') ? Path.Combine(folder, path) : throw value.IsNot("a path");
}
