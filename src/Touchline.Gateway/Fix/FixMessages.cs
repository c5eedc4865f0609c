using System.Globalization;
using QuickFix;
using QuickFix.Fields;
using Touchline.Market;
using Price = Touchline.Market.Price;

namespace Touchline.Gateway.Fix;

/// <summary>Builds messages field by field. A value that is null or empty is left out.</summary>
internal static class FixMessages
{
    public const string Version = "FIX.4.4";

    /// <summary>
    /// The venue's one field of its own. It makes an order post-only: R to reject, A to adjust the price (Nadex Rule 5.10(b)).
    /// </summary>
    public const int PostOnlyTag = 9001;

    public static Message Of(string type)
    {
        var message = new Message();
        message.Header.With(Tags.MsgType, type);
        return message;
    }

    /// <summary>Text stays text: nothing in it can end its field.</summary>
    public static T With<T>(this T fields, int tag, string? text)
        where T : FieldMap
    {
        if (!string.IsNullOrEmpty(text))
        {
            var isPlain = !text.AsSpan().ContainsAnyExceptInRange(' ', '~');
            fields.SetField(new StringField(tag, isPlain ? text : string.Concat(text.Select(each => each is < ' ' or > 'ÿ' ? '?' : each))));
        }

        return fields;
    }

    public static T With<T>(this T fields, int tag, decimal? number)
        where T : FieldMap => fields.With(tag, number?.ToString("0.#########", CultureInfo.InvariantCulture));

    public static T With<T>(this T fields, int tag, Price? price)
        where T : FieldMap => fields.With(tag, price?.ToString());

    public static T With<T>(this T fields, int tag, bool truth)
        where T : FieldMap => fields.With(tag, truth ? "Y" : "N");

    public static T With<T>(this T fields, int tag, Timestamp time)
        where T : FieldMap => fields.With(tag, time.ToDateTimeOffset().ToString("yyyyMMdd-HH:mm:ss.fff", CultureInfo.InvariantCulture));

    public static T With<T>(this T fields, int tag, DateOnly? date)
        where T : FieldMap => fields.With(tag, date?.ToString("yyyyMMdd", CultureInfo.InvariantCulture));

    public static T With<T>(this T fields, params IEnumerable<Group> groups)
        where T : FieldMap
    {
        foreach (var group in groups)
        {
            fields.AddGroup(group);
        }

        return fields;
    }

    /// <summary>One entry of a repeating group, with the tags that it may hold in FIX's order.</summary>
    public static Group Entry(int counter, params int[] tags) => new(counter, tags[0], tags);

    public static string? Text(this FieldMap fields, int tag) => fields.IsSetField(tag) ? fields.GetString(tag) : null;

    public static IEnumerable<Group> Groups(this FieldMap fields, int counter) =>
        Enumerable.Range(1, fields.GroupCount(counter)).Select(number => fields.GetGroup(number, counter));
}

/// <summary>A message that is valid FIX but that the venue cannot act on. It is answered with a Business Message Reject.</summary>
internal sealed class BadRequestException(string text, int reason = BusinessRejectReason.OTHER) : Exception(text)
{
    public int Reason => reason;
}
