using System.Globalization;
using Touchline.Market;

namespace Touchline.Output.Records;

/// <summary>A named value of an event. One without a value is left out.</summary>
internal readonly struct RecordField
{
    public RecordField(string name, string? text)
        : this(name, text, FieldKind.Text)
    {
    }

    public RecordField(string name, long? number)
        : this(name, number?.ToString(CultureInfo.InvariantCulture), FieldKind.Literal)
    {
    }

    public RecordField(string name, bool? truth)
        : this(name, truth is null ? null : truth.Value ? "true" : "false", FieldKind.Literal)
    {
    }

    public RecordField(string name, Price? price, int minDecimals = 0)
        : this(name, price is { IsNone: false } known ? known.ToString(minDecimals) : null, FieldKind.Formatted)
    {
    }

    public RecordField(string name, Timestamp? time)
        : this(name, time?.ToString(), FieldKind.Formatted)
    {
    }

    private RecordField(string name, string? value, FieldKind kind) => (Name, Value, Kind) = (name, value, kind);

    public enum FieldKind
    {
        /// <summary>May come from a user, and must stay text wherever it goes.</summary>
        Text,

        /// <summary>A price, a sum or a time that the program wrote: a string in JSON.</summary>
        Formatted,

        /// <summary>A bare number or truth value in JSON.</summary>
        Literal,
    }

    public string Name { get; }

    public string? Value { get; }

    public FieldKind Kind { get; }

    /// <summary>A decimal that is already written out, and may start with a minus.</summary>
    public static RecordField Decimal(string name, string? digits) => new(name, digits, FieldKind.Formatted);
}
