using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Engine.Toml;
using Touchline.Market;
using Touchline.Output;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Configuration;

/// <summary>Reads the <c>[member.NAME]</c> tables of a venue's configuration.</summary>
internal sealed class MemberTables
{
    private const int LongestName = 32, LongestClearer = 24, MostMembers = 5_000, MostAccounts = 65_000;

    private static readonly string[] SessionKeys = ["password", "cancel-on-disconnect", "rate", "customer"];
    private static readonly string[] AccountKeys = ["deposited", "withdrawn", "holder", "nfx-limits", "self-match", "group", "eligible", "clearer"];

    private readonly HashSet<string> _accountNames = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, bool> _groupsOfCustomers = [];
    private readonly List<TomlValue> _copied = [];

    public MemberTables(TomlValue members)
    {
        var table = members.IsTable ? members.Table() : throw members.IsNot("a table", "Give each member a name: [member.FIRM1].");
        foreach (var member in table.Values)
        {
            var settings = member.IsTable ? member.Table() : throw member.Wrong("this is no member", "Write [member.NAME] above it.");
            Add(NameOf(member.Key, member), settings);
        }

        var traders = Members.Where(member => member.Copies is []).Select(member => member.Name).ToHashSet();
        if (_copied.Find(name => !traders.Contains(name.Text())) is { } unknown)
        {
            throw unknown.Wrong($"no member who trades is called {unknown.Text()}", Suggestions.DidYouMean(unknown.Text(), traders) ?? "Name one.");
        }

        if (Members.Count is 0 or > MostMembers || Accounts.Count > MostAccounts)
        {
            throw members.Wrong($"a venue has from 1 to {MostMembers:N0} members, and up to {MostAccounts:N0} accounts");
        }
    }

    public List<MemberSettings> Members { get; } = [];

    public List<AccountProfile> Accounts { get; } = [];

    public static string NameOf(string name, TomlValue where) =>
        name.Length is > 0 and <= LongestName && char.IsAsciiLetterOrDigit(name[0])
            && name.All(each => char.IsAsciiLetterOrDigit(each) || each is '-' or '_' or '.')
            ? name
            : throw where.Wrong(
                "this is not a name", $"Use up to {LongestName} letters, digits, '-', '_' and '.', starting with a letter or digit.");

    /// <summary>
    /// The standard spelling of an underlying. Any other name may be one of the processor's own rules, so it only gets a warning.
    /// </summary>
    public static string UnderlyingOf(string name, TomlValue where)
    {
        var standard = Rules.Standard.Underlyings;
        if (standard.FirstOrDefault(each => Symbols.KeyOf(each) == Symbols.KeyOf(name)) is { } known)
        {
            return known;
        }

        Messages.Warning($"{where.Place}: '{name}' is not in the standard catalog. "
            + (Suggestions.DidYouMean(name, standard) ?? "It applies only if the processor's rules add it, spelt just so."));
        return name;
    }

    private static decimal DollarsOf(TomlValue? value) => value?.Price().ToDecimal() switch
    {
        null => 0,
        >= 0 and var dollars when decimal.IsInteger(dollars * 100) => dollars,
        _ => throw value.IsNot("an amount of dollars and whole cents, from zero"),
    };

    private static string ClearerOf(TomlValue value) =>
        NameOf(value.Text(), value) is { Length: <= LongestClearer } name ? name : throw value.IsNot($"a name of up to {LongestClearer} characters");

    private static PreTradeLimits LimitsOf(TomlTable table)
    {
        table.Allow("order", "working", "daily");
        return new PreTradeLimits(Limit("order"), Limit("working"), Limit("daily"));

        long Limit(string key) => table[key]?.Integer(1, 1_000_000_000) ?? 0;
    }

    private static IEnumerable<Appointment> AppointmentsOf(TomlTable table)
    {
        table.Allow("underlying", "kind", "size", "spread");
        var size = (int)table.Require("size", "10").Integer(1, OrderRequest.MaxQuantity);
        var spread = (int)table.Require("spread", "8").Integer(1, 1_000_000);
        return table.Require("underlying", "\"EUR/USD\"").List()
            .Select(name => new Appointment(UnderlyingOf(name.Text(), name), table["kind"]?.Choice<ContractKind>(), size, spread));
    }

    private void Add(string name, TomlTable table)
    {
        table.Allow(table["drop-copy"] is null ? [.. SessionKeys, .. AccountKeys, "appointment", "drop-copy"] : ["password", "rate", "drop-copy"]);

        // The value is never quoted: it may be the password itself.
        var password = table.Require("password", "\"...\", with what 'touchline venue password' prints");
        var hash = PasswordHash.Parse(password.Text())
            ?? throw password.Wrong("this is not the hash of a password", "Put here what 'touchline venue password' prints.");
        _copied.AddRange(table["drop-copy"]?.List() ?? []);
        Members.Add(new MemberSettings(name, hash)
        {
            CancelsOnDisconnect = table["cancel-on-disconnect"]?.Boolean() ?? false,
            Rate = (int)(table["rate"]?.Integer(1, 1_000_000) ?? MemberSettings.DefaultRate),
            Copies = [.. (table["drop-copy"]?.List() ?? []).Select(member => member.Text()).Distinct()],
        });
        if (table["customer"] is { } customers)
        {
            AddCustomers(name, table, customers);
        }
        else if (table["drop-copy"] is null)
        {
            Appointment[] appointments = [.. (table["appointment"]?.List() ?? []).SelectMany(each => AppointmentsOf(each.Table()))];
            AddAccount(new AccountProfile(name, name) { Appointments = appointments }, table);
        }
    }

    /// <summary>A broker has no account of its own, so an order that names none can never land in the wrong one.</summary>
    private void AddCustomers(string broker, TomlTable table, TomlValue customers)
    {
        if (table.Values.FirstOrDefault(value => !SessionKeys.Contains(value.Key)) is { } stray)
        {
            throw stray.Wrong(
                "a broker has no account of its own", "Move this to a customer, or give the firm's own trading a member of its own.");
        }

        foreach (var customer in customers.Table().Values)
        {
            AddAccount(
                new AccountProfile(NameOf(customer.Key, customer), broker) { IsCustomer = true }, customer.Table().Allow(AccountKeys));
        }
    }

    private void AddAccount(AccountProfile profile, TomlTable table)
    {
        if (!_accountNames.Add(profile.Name))
        {
            throw table.Wrong($"another account is already called {profile.Name}", "Give every member and customer a name of its own.");
        }

        var group = table["group"] is { } named ? NameOf(named.Text(), named) : null;
        if (group is not null && !_groupsOfCustomers.TryAdd(group, profile.IsCustomer) && _groupsOfCustomers[group] != profile.IsCustomer)
        {
            throw table["group"]!.Wrong(Causes.Explain(Cause.MixedGroup, Exchange.Nfx), "Give this account another group.");
        }

        Accounts.Add(profile with
        {
            Funding = DollarsOf(table["deposited"]) - DollarsOf(table["withdrawn"]),
            Holder = table["holder"] is { } holder ? NameOf(holder.Text(), holder) : null,
            NfxLimits = table["nfx-limits"] is { } limits ? LimitsOf(limits.Table()) : default,
            SelfMatch = table["self-match"]?.Choice<SelfMatch>() ?? SelfMatch.Allow,
            Group = group,
            IsEligible = table["eligible"]?.Boolean() ?? false,
            Clearer = table["clearer"] is { } clearer ? ClearerOf(clearer) : null,
        });
    }
}
