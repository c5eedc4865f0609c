using System.Globalization;

namespace Touchline.Engine.Catalog;

/// <summary>The month in which a future delivers.</summary>
/// <param name="Number">Twelve times the year, plus the month counted from zero. The default is no month.</param>
internal readonly record struct DeliveryMonth(int Number)
{
    /// <summary>The exchanges' letters for January to December.</summary>
    public const string Codes = "FGHJKMNQUVXZ";

    public int MonthOfYear => Number % 12;

    public DateOnly FirstDay => new(Number / 12, MonthOfYear + 1, 1);

    public static DeliveryMonth Of(DateOnly date) => new((date.Year * 12) + date.Month - 1);

    public DeliveryMonth Plus(int months) => new(Number + months);

    /// <summary>Such as <c>CLM20</c>.</summary>
    public string SymbolOf(string root) => string.Create(CultureInfo.InvariantCulture, $"{root}{Codes[MonthOfYear]}{Number / 12 % 100:00}");

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Number / 12:0000}-{MonthOfYear + 1:00}");
}
