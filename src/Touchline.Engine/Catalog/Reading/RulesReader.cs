using System.Text;
using Touchline.Engine.Toml;
using Touchline.Market;
using Touchline.Market.Calendar;

namespace Touchline.Engine.Catalog.Reading;

/// <summary>Turns the merged TOML into <see cref="Rules"/>, and finds every mistake in it before anything starts.</summary>
internal static class RulesReader
{
    public const int Version = 1;

    public static Rules Read(TomlTable root, DateOnly? asOf)
    {
        root.Allow("version", "relist", "hours", "holidays", "futures-holidays", "template", "underlying", "contract");
        if (root["version"] is { } version && version.Integer(1, int.MaxValue) > Version)
        {
            throw version.Wrong($"this Touchline reads rules up to version {Version}", "Upgrade it.");
        }

        var hours = HoursReader.Read(root["hours"]!.Table());
        var context = new RulesContext(hours, new(root, hours), HolidayReader.Calendar(root["futures-holidays"]!), asOf, root["relist"]!.Boolean());
        var lineage = new Lineage(root["template"]!.Table(), root["underlying"]!.Table());
        var entries = root["underlying"]!.Table().Enabled().ToArray();
        var byKey = IndexNames(entries);

        // Thousands of underlyings are mostly alike, and those that are share their series.
        var alike = new Dictionary<TomlTable, UnderlyingRules>();
        var tables = Array.ConvertAll(entries, lineage.Resolve);
        var all = entries.Select((entry, at) => Shared(entry, tables[at]) with { Name = entry.Key }).ToArray();

        var rules = new Rules(context.Hours, all, byKey);
        var contracts = (root["contract"]?.List() ?? []).Select(contract => contract.Table());
        foreach (var group in contracts.GroupBy(contract => contract.Require("underlying", "\"EUR/USD\"").Parse(rules.Named).Name))
        {
            var at = rules.IndexOf(Symbols.KeyOf(group.Key));
            var reader = new ContractReader(tables[at], context);
            all[at] = all[at] with { OneOffs = [.. group.Select(reader.OneOff).OrderBy(oneOff => oneOff.Opens)] };
        }

        return rules;

        UnderlyingRules Shared(TomlValue entry, TomlTable table)
        {
            try
            {
                return alike.TryGetValue(table, out var known) ? known : alike[table] = UnderlyingReader.Read(table, context);
            }
            catch (InputException wrong) when (RulesText.IsBuiltIn(wrong.Message))
            {
                var place = RulesText.IsBuiltIn(entry.Place) ? root.Place : entry.Place;
                throw new InputException(place, $"with these changes {entry.Key} clashes with {wrong.Message.TrimEnd('.')}");
            }
        }
    }

    private static Dictionary<Symbol, int> IndexNames(TomlValue[] entries)
    {
        var byKey = new Dictionary<Symbol, int>();
        foreach (var (at, entry) in entries.Index())
        {
            if (!entry.Key.All(character => char.IsAsciiLetterOrDigit(character) || character is '/' or '.' or '_')
                || entry.Key is not [not ('/' or '.' or '_'), ..] || Encoding.UTF8.GetByteCount(entry.Key) > Symbol.MaxLength)
            {
                throw entry.Wrong(
                    "this cannot name an underlying",
                    $"Start with a letter or digit, and use at most {Symbol.MaxLength} of those and / . _");
            }

            Claim(entry.Key, entry, at);
            foreach (var alias in entry.Table()["symbols"]?.List() ?? [])
            {
                Claim(alias.Text(), alias, at);
            }
        }

        return byKey;

        void Claim(string name, TomlValue where, int at)
        {
            var key = Symbols.KeyOf(name);
            if (key.IsEmpty)
            {
                throw where.IsNot($"a symbol of 1 to {Symbol.MaxLength} bytes");
            }

            if (!byKey.TryAdd(key, at) && byKey[key] != at)
            {
                throw where.Wrong($"'{name}' already means {entries[byKey[key]].Key}", "Names must differ in their letters or digits.");
            }
        }
    }
}

/// <summary>What the rules say for all underlyings.</summary>
internal sealed record RulesContext(ExchangeHours Hours, CalendarReader Calendars, BusinessCalendar FuturesDays, DateOnly? AsOf, bool Relist);
