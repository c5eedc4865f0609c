using Touchline.Engine.Catalog.Reading;
using Touchline.Engine.Toml;
using Touchline.Market.Calendar;
using Touchline.Settlement.Catalog;

namespace Touchline.Settlement.Dates;

/// <summary>The usual holidays of each market, from <c>holidays.toml</c>. The rulebook lists none, so a user can add to them.</summary>
internal static class UsualCalendars
{
    private static readonly TomlTable Tables = ReadTables();
    private static readonly BusinessCalendar Ice = Calendar("ice");
    private static readonly BusinessCalendar England = Calendar("england");
    private static readonly BusinessCalendar Singapore = Calendar("singapore");

    public static BusinessCalendar Nerc { get; } = Calendar("nerc");

    /// <summary>The days on which the United States' futures exchanges settle.</summary>
    public static BusinessCalendar Nfx { get; } = Calendar("nerc", "futures");

    /// <summary>The days that count on the way back to a future's expiry.</summary>
    public static BusinessCalendar Expiries { get; } = Calendar("nerc", "futures", "expiries");

    public static BusinessCalendar Treasuries { get; } = Calendar("nerc", "futures", "treasuries");

    public static BusinessCalendar Federal { get; } = Calendar("federal");

    public static BusinessCalendar Of(Publisher publisher) => publisher switch
    {
        Publisher.Ice => Ice,
        Publisher.Baltic => England,
        Publisher.Platts => Singapore,
        _ => Nfx,
    };

    private static BusinessCalendar Calendar(params string[] tables) => HolidayReader.Calendar(tables.Select(name => Tables[name]!));

    private static TomlTable ReadTables()
    {
        using var reader = new StreamReader(typeof(UsualCalendars).Assembly.GetManifestResourceStream("holidays.toml")!);
        return TomlFile.Parse(reader.ReadToEnd(), "the built-in holidays");
    }
}
