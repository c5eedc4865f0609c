using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>The order of day, month and year in a date, or the unit of a time that is a number.</summary>
internal enum TimeFormat
{
    Auto,
    Ymd,
    Dmy,
    Mdy,
    EpochS,
    EpochMs,
    EpochUs,
    EpochNs,

    /// <summary>A spreadsheet's days since 30 December 1899, read to the nearest millisecond.</summary>
    Excel,

    /// <summary>.NET's <c>DateTime.Ticks</c>: units of 100 nanoseconds since the year 1, on any zone's clock.</summary>
    Dotnet,

    /// <summary>Windows' FILETIME: units of 100 nanoseconds since 1601, in UTC.</summary>
    Filetime,
}

internal static class TimeFormats
{
    /// <summary>Reads a format's name, or takes the order of day, month and year from a pattern in the .NET or the strftime style.</summary>
    /// <exception cref="FormatException">The text is neither.</exception>
    public static TimeFormat Parse(string text)
    {
        if ((Words<TimeFormat>.Find(text) ?? Words<TimeFormat>.Find($"epoch-{text}")) is { } named)
        {
            return named;
        }

        var (day, month, year) = (text.IndexOfAny(['d', 'D']), text.IndexOfAny(['m', 'M', 'b', 'B']), text.IndexOfAny(['y', 'Y']));
        return (day, month, year) switch
        {
            ( >= 0, >= 0, >= 0) when year < month && month < day => TimeFormat.Ymd,
            ( >= 0, >= 0, >= 0) when day < month && month < year => TimeFormat.Dmy,
            ( >= 0, >= 0, >= 0) when month < day && day < year => TimeFormat.Mdy,
            _ => throw new FormatException(
                $"'{text}' is no time format. Use a pattern such as dd/MM/yyyy HH:mm:ss, or one of: {string.Join(", ", Words<TimeFormat>.All)}."),
        };
    }
}
