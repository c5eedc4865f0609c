using System.Text;

namespace Touchline.Market;

/// <summary>An instant in UTC, to the nanosecond.</summary>
/// <param name="UnixNanos">Nanoseconds since 1970-01-01T00:00:00Z.</param>
public readonly record struct Timestamp(long UnixNanos) : IComparable<Timestamp>
{
    internal const long NanosPerMillisecond = 1_000_000;
    internal const long NanosPerSecond = 1_000_000_000;
    internal const long NanosPerDay = 86_400 * NanosPerSecond;

    /// <summary>A time further than this ahead of the last one is taken for a mistake.</summary>
    internal const long MaxLeapNanos = 10 * NanosPerDay;

    /// <summary>The longest text of any timestamp.</summary>
    internal const int MaxLength = 30;

    private const long MaxNanos = 7_258_118_400 * NanosPerSecond;
    private const int UnixEpochDayNumber = 719_162;

    /// <summary>The latest time that is read, the start of the year 2200. The earliest is the start of 1970.</summary>
    public static Timestamp MaxValue => new(MaxNanos);

    /// <summary>Whole seconds since 1970.</summary>
    public long UnixSeconds => UnixNanos / NanosPerSecond;

    /// <summary>Whether this lies between 1970 and <see cref="MaxValue"/>.</summary>
    internal bool IsInRange => (ulong)UnixNanos <= MaxNanos;

    internal DateOnly UtcDate => DateOnly.FromDayNumber((int)(UnixNanos / NanosPerDay) + UnixEpochDayNumber);

    /// <summary>The start of a second.</summary>
    public static Timestamp FromUnixSeconds(long seconds) => new(checked(seconds * NanosPerSecond));

    /// <summary>The same instant as a <see cref="DateTimeOffset"/>.</summary>
    public static Timestamp From(DateTimeOffset time) => new(checked((time - DateTimeOffset.UnixEpoch).Ticks * 100));

    /// <summary>Reads ISO 8601 with up to nine decimals. Without an offset the time is UTC.</summary>
    /// <exception cref="FormatException">The text is no such time.</exception>
    public static Timestamp Parse(string text) => IsoTime.TryParse(Encoding.UTF8.GetBytes(text), out var time, out _)
        ? time
        : throw new FormatException($"\"{text}\" is not an ISO 8601 time such as 2014-05-04T22:00:00Z, between 1970 and 2200.");

    /// <summary>The same instant, cut to the 100 nanoseconds that <see cref="DateTimeOffset"/> holds.</summary>
    public DateTimeOffset ToDateTimeOffset() => DateTimeOffset.UnixEpoch.AddTicks(UnixNanos / 100);

    /// <summary>This many nanoseconds later.</summary>
    public Timestamp AddNanos(long nanos) => new(UnixNanos + nanos);

    /// <summary>ISO 8601 in UTC, with no, three, six or nine decimals.</summary>
    public override string ToString()
    {
        Span<byte> text = stackalloc byte[MaxLength];
        return Encoding.ASCII.GetString(text[..IsoTime.Write(text, this)]);
    }

    /// <summary>Writes the text of <see cref="ToString"/> as UTF-8, without allocating. It fails if there is too little room.</summary>
    public bool TryFormat(Span<byte> utf8, out int bytesWritten)
    {
        Span<byte> text = stackalloc byte[MaxLength];
        text = text[..IsoTime.Write(text, this)];
        bytesWritten = text.TryCopyTo(utf8) ? text.Length : 0;
        return bytesWritten == text.Length;
    }

    /// <inheritdoc/>
    public int CompareTo(Timestamp other) => UnixNanos.CompareTo(other.UnixNanos);

    /// <summary>Midnight UTC at the start of a date.</summary>
    internal static Timestamp StartOf(DateOnly date) => new((date.DayNumber - UnixEpochDayNumber) * NanosPerDay);

    internal static Timestamp Max(Timestamp left, Timestamp right) => left > right ? left : right;

    internal static Timestamp Min(Timestamp left, Timestamp right) => left < right ? left : right;

    /// <summary>The nanoseconds from the right to the left.</summary>
    public static long operator -(Timestamp left, Timestamp right) => left.UnixNanos - right.UnixNanos;

    /// <summary>Whether the left is earlier.</summary>
    public static bool operator <(Timestamp left, Timestamp right) => left.UnixNanos < right.UnixNanos;

    /// <summary>Whether the left is later.</summary>
    public static bool operator >(Timestamp left, Timestamp right) => left.UnixNanos > right.UnixNanos;

    /// <summary>Whether the left is earlier or the same.</summary>
    public static bool operator <=(Timestamp left, Timestamp right) => left.UnixNanos <= right.UnixNanos;

    /// <summary>Whether the left is later or the same.</summary>
    public static bool operator >=(Timestamp left, Timestamp right) => left.UnixNanos >= right.UnixNanos;
}
