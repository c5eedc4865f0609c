using System.Globalization;
using System.Text;
using QuickFix;
using QuickFix.Fields;
using Price = Touchline.Market.Price;

namespace Touchline.Gateway.Fix;

/// <summary>Reads the values in members' messages. Each is null where its tag is absent, and throws where it cannot be used.</summary>
internal static class RequestFields
{
    /// <summary>It holds the longest id of a contract.</summary>
    public const int LongestName = 128;

    public static string? Name(this FieldMap fields, int tag) =>
        fields.Text(tag) is not { } text ? null
        : text.Length <= LongestName && !text.AsSpan().ContainsAnyExceptInRange(' ', '~') ? text
        : throw Wrong(tag, $"must be at most {LongestName} printable ASCII characters");

    public static string RequiredName(this FieldMap fields, int tag) => fields.Name(tag) ?? throw Missing(tag);

    public static Price? Price(this FieldMap fields, int tag) =>
        fields.Text(tag) is not { } text ? null
        : Market.Price.TryParse(Encoding.Latin1.GetBytes(text), out var price) ? price
        : throw Wrong(tag, "must be a plain decimal with at most nine decimals, up to a billion");

    /// <summary>The trading system judges the range.</summary>
    public static int? Quantity(this FieldMap fields, int tag) =>
        fields.Text(tag) is not { } text ? null
        : decimal.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var count) && decimal.IsInteger(count)
            && count <= int.MaxValue ? (int)count
        : throw Wrong(tag, "must be a whole number of contracts");

    public static DateOnly? Date(this FieldMap fields, int tag) =>
        fields.Text(tag) is not { } text ? null
        : DateOnly.TryParseExact(text, "yyyyMMdd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date) ? date
        : throw Wrong(tag, "must be a date such as 20200921");

    /// <summary>For a field that the dictionary requires.</summary>
    public static Market.Timestamp Time(this FieldMap fields, int tag) => fields.GetDateTime(tag) is { Year: > 1970 and < 2200 } time
        ? Market.Timestamp.From(new DateTimeOffset(time.Ticks, TimeSpan.Zero))
        : throw Wrong(tag, "must be a time from 1971 to 2199");

    public static T? Choice<T>(this FieldMap fields, int tag, (string Code, T Value)[] codes)
        where T : struct =>
        fields.Text(tag) is not { } text ? null
        : Array.Find(codes, each => each.Code == text) is { Code: not null } found ? found.Value
        : throw Wrong(tag, $"must be one of {string.Join(", ", codes.Select(each => each.Code))}");

    public static BadRequestException Missing(int tag) =>
        new($"tag {tag} is needed", BusinessRejectReason.CONDITIONALLY_REQUIRED_FIELD_MISSING);

    public static BadRequestException Wrong(int tag, string rule) => new($"tag {tag} {rule}");
}
