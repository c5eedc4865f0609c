using System.Globalization;
using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>How a file's numbers become prices: multiplied by a factor, or read as points and 32nds.</summary>
internal readonly record struct PriceScale(decimal Factor, bool IsThirtySeconds = false)
{
    /// <exception cref="FormatException">The text is neither a factor nor <c>32nds</c>.</exception>
    public static PriceScale Parse(string text) =>
        text.Equals("32nds", StringComparison.OrdinalIgnoreCase) ? new(1, IsThirtySeconds: true)
        : decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var factor) && factor is > 0 and <= Price.Scale ? new(factor)
        : throw new FormatException($"'{text}' is not 32nds, or a factor such as 0.01 or 1e-9.");

    /// <summary>
    /// Reads a Treasury price such as <c>97'29</c>, <c>97-29+</c> or <c>97'295</c>. A third digit is the first decimal of the eighths of a
    /// 32nd, so 2 is a quarter and 5 a half.
    /// </summary>
    public static decimal? ReadThirtySeconds(ReadOnlySpan<byte> text)
    {
        var sign = text is [(byte)'-', ..] ? -1 : 1;
        text = text[(sign < 0 ? 1 : 0)..];
        var digits = Digits.CountLeading(text);
        if (digits is < 1 or > 3 || text[digits..] is not [(byte)'\'' or (byte)'-', _, _, .. var rest]
            || !Digits.TryRead(text[..digits], out var points) || !Digits.TryRead(text.Slice(digits + 1, 2), out var count) || count > 31)
        {
            return null;
        }

        var eighths = rest switch { [] => 0, [(byte)'+'] => 4, [var digit] => "01235678"u8.IndexOf(digit), _ => -1 };
        return eighths < 0 ? null : sign * (points + (((count * 8) + eighths) / 256m));
    }

    /// <summary>The price of a number; null beyond a price's range or decimals.</summary>
    public Price? Apply(decimal number) => Math.Abs(number) < 1e19m ? NumberText.ToPrice(number * Factor) : null;
}
