using System.Text;
using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>The three parts of a date, in the order written, before it is known which is the day.</summary>
internal readonly record struct DateText(int First, int Second, int Third, TimeFormat EvidentOrder, byte Separator)
{
    private static readonly string[] Months =
        ["January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November", "December"];

    /// <summary>Whether the year has two digits, so that it might come first.</summary>
    public bool HasShortYear => First < 100 && Third < 100;

    /// <summary>Takes a date such as 2014-05-04, 20140504, 4.5.2014, 5/4/14 or 4 May 2014 from the front of the text.</summary>
    /// <param name="text">The text, which loses the date.</param>
    /// <param name="order">How to cut eight digits.</param>
    /// <param name="date">The parts.</param>
    public static bool TryTake(ref ReadOnlySpan<byte> text, TimeFormat order, out DateText date)
    {
        date = default;
        if (text.Length >= 8 && Digits.TryRead(text[..8], out var digits))
        {
            text = text[8..];
            date = order is TimeFormat.Dmy or TimeFormat.Mdy && digits % 10_000 >= 1970
                ? new(digits / 1_000_000, digits / 10_000 % 100, digits % 10_000, order, 0)
                : new(digits / 10_000, digits / 100 % 100, digits % 100, TimeFormat.Ymd, 0);
            return date.First >= 1970 || date.Third >= 1970;
        }

        if (!TryTakePart(ref text, out var first, out var firstIsName) || !TryTakeSeparator(ref text, out var separator)
            || !TryTakePart(ref text, out var second, out var secondIsName) || !TryTakeSeparator(ref text, out var again)
            || !TryTakePart(ref text, out var third, out var thirdIsName) || thirdIsName
            || (!firstIsName && !secondIsName && (separator != again || separator == ' ')))
        {
            return false;
        }

        var evident = first > 31 ? TimeFormat.Ymd : firstIsName ? TimeFormat.Mdy : secondIsName ? TimeFormat.Dmy : TimeFormat.Auto;
        date = new(first, second, third, evident, separator);
        return true;
    }

    /// <summary>Midnight at the start of the date, in nanoseconds since 1970 on its own clock; null where there is no such date.</summary>
    public long? Midnight(TimeFormat order)
    {
        var (year, month, day) = order switch
        {
            TimeFormat.Dmy => (Third, Second, First),
            TimeFormat.Mdy => (Third, First, Second),
            _ => (First, Second, Third),
        };
        year += year < 70 ? 2000 : year < 100 ? 1900 : 0;
        return year is >= 1970 and <= 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? Timestamp.StartOf(new DateOnly(year, month, day)).UnixNanos
            : null;
    }

    private static bool TryTakePart(ref ReadOnlySpan<byte> text, out int value, out bool isName)
    {
        isName = !text.IsEmpty && char.IsAsciiLetter((char)text[0]);
        var length = 0;
        while (length < text.Length && (isName ? char.IsAsciiLetter((char)text[length]) : char.IsAsciiDigit((char)text[length])))
        {
            length++;
        }

        var part = text[..length];
        text = text[length..];
        if (!isName)
        {
            return Digits.TryRead(part, out value) && length is 1 or 2 or 4;
        }

        for (value = 1; value <= Months.Length; value++)
        {
            if (length >= 3 && length <= Months[value - 1].Length && Ascii.EqualsIgnoreCase(part, Months[value - 1].AsSpan(0, length)))
            {
                return true;
            }
        }

        return false;
    }

    private static bool TryTakeSeparator(ref ReadOnlySpan<byte> text, out byte separator)
    {
        separator = text.IsEmpty ? default : text[0];
        if (separator is not ((byte)'-' or (byte)'/' or (byte)'.' or (byte)' ' or (byte)','))
        {
            return false;
        }

        text = text[1..].TrimStart((byte)' ');
        return separator != ',' || !text.IsEmpty;
    }
}
