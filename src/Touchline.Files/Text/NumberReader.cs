using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>Reads the numbers of one table. Where a cell such as 1,234 has two readings, the rest of the table decides.</summary>
internal sealed class NumberReader(LineReader lines, Cells cells, TableOptions options)
{
    private Evidence? _evidence;
    private Evidence _seen;
    private bool _hasRounded;
    private bool? _isThirtySeconds = options.PriceScale?.IsThirtySeconds;

    [Flags]
    private enum Evidence
    {
        None = 0,
        Point = 1,
        Comma = 2,

        /// <summary>A number with both marks, so the table does set thousands apart.</summary>
        Grouping = 4,
    }

    /// <summary>The mark with which every plain number can be read at once, if the table has shown one.</summary>
    public DecimalMark? SettledMark => options.DecimalMark ?? (_evidence & ~Evidence.Grouping) switch
    {
        Evidence.Point => DecimalMark.Point,
        Evidence.Comma => DecimalMark.Comma,
        Evidence.None => cells.Delimiter == ';' && _seen.HasFlag(Evidence.Comma) ? DecimalMark.Comma : DecimalMark.Point,
        null when cells.Delimiter == ',' && !_seen.HasFlag(Evidence.Comma) => DecimalMark.Point,
        _ => null,
    };

    public Price ReadPrice(int column, string what)
    {
        if (options.PriceScale is null && SettledMark == DecimalMark.Point && Price.TryParse(cells[column], out var price))
        {
            return price;
        }

        var scale = options.PriceScale ?? new PriceScale(1);
        var value = PriceScale.ReadThirtySeconds(cells[column]) is { } points && (_isThirtySeconds ??= InferThirtySeconds(column, what))
            ? points
            : Read(column, what, isCount: false);
        return scale.Apply(value) ?? Round(value, scale, column) ?? throw new InputException(
            lines.Place,
            $"the {what} {Cells.Show(cells[column])} has over nine decimals or exceeds a billion",
            "Round it. If the prices are scaled, give the factor with --price-scale, such as 1e-9.");
    }

    /// <param name="column">Where the number is.</param>
    /// <param name="what">Its name in a message.</param>
    /// <param name="isCount">Whether it is usually whole, so that three digits after a mark are likelier to be a thousand.</param>
    public decimal Read(int column, string what, bool isCount)
    {
        var text = cells[column];
        if (Digits.TryRead(text, out var whole))
        {
            return whole;
        }

        var withPoint = options.DecimalMark == DecimalMark.Comma ? null : NumberText.Read(text, DecimalMark.Point);
        var withComma = options.DecimalMark == DecimalMark.Point ? null : NumberText.Read(text, DecimalMark.Comma);
        if (withPoint is null && withComma is null)
        {
            throw text.IsEmpty
                ? new InputException(lines.Place, $"the {what} is missing", "Fill it in, or remove the row.")
                : new InputException(lines.Place, $"the {what} {Cells.Show(text)} is not a number", "Correct it, or remove the row.");
        }

        if (cells.Delimiter != ',' || text.Contains((byte)',') || _seen.HasFlag(Evidence.Comma))
        {
            _evidence ??= options.DecimalMark is null ? Gather() : Evidence.None;
        }

        if (withPoint is null || withComma is null || withPoint == withComma)
        {
            _seen |= withPoint is null ? Evidence.Comma : Evidence.None;
            return (withPoint ?? withComma).GetValueOrDefault();
        }

        var written = text.Contains((byte)',') ? DecimalMark.Comma : DecimalMark.Point;
        var mark = Decide(written, isCount);
        _seen |= mark == DecimalMark.Comma ? Evidence.Comma : Evidence.None;
        return mark switch
        {
            DecimalMark.Point => withPoint.Value,
            DecimalMark.Comma => withComma.Value,
            _ => throw new InputException(
                lines.Place, $"the {what} {Cells.Show(text)} may be {withPoint} or {withComma}", "Give --decimal-mark point or comma."),
        };
    }

    private static bool Fits(ReadOnlySpan<byte> text, DecimalMark mark) => NumberText.Read(text, mark) is not null;

    private static Evidence EvidenceOf(ReadOnlySpan<byte> text) => (Fits(text, DecimalMark.Point), Fits(text, DecimalMark.Comma)) switch
    {
        (true, false) => text.Contains((byte)',') ? Evidence.Point | Evidence.Grouping : Evidence.Point,
        (false, true) => text.Contains((byte)'.') ? Evidence.Comma | Evidence.Grouping : Evidence.Comma,
        _ => Evidence.None,
    };

    private Price? Round(decimal value, PriceScale scale, int column)
    {
        var rounded = options.RoundsPrices ? Math.Round(value, Price.MaxDecimals) : NumberText.FromFloat32(value);
        var price = rounded is null ? null : scale.Apply(rounded.Value);
        if (price is not null && !_hasRounded)
        {
            _hasRounded = true;
            var how = options.RoundsPrices ? "rounded to nine decimals" : "32-bit floats, and are rounded to their shortest decimals";
            options.Notice($"{lines.Name}: the prices are {how}: {Cells.Show(cells[column])} is read as {price}.");
        }

        return price;
    }

    /// <summary>97'300 is 97 and 30/32 in Chicago, and 97,300 in Zurich. A cell that has only one of those readings decides.</summary>
    private bool InferThirtySeconds(int column, string what)
    {
        using var sample = lines.Sample(lines: 2000);
        var row = new Cells(sample, cells.Delimiter);
        while (sample.Next() && row.TrySplit())
        {
            var (isPoints, isNumber) = (PriceScale.ReadThirtySeconds(row[column]) is not null, NumberText.IsNumber(row[column]));
            if (isPoints && !isNumber && row[column].Contains((byte)'\''))
            {
                options.Notice($"{lines.Name}: the prices are read as points and 32nds.");
                return true;
            }

            if (isNumber && !isPoints && row[column].Contains((byte)'\''))
            {
                return false;
            }
        }

        throw new InputException(
            lines.Place,
            $"the {what} {Cells.Show(cells[column])} may be in 32nds, as Treasury futures are quoted",
            $"If so, give --price-scale 32nds.{(NumberText.IsNumber(cells[column]) ? " If the mark sets thousands apart, give --price-scale 1." : "")}");
    }

    private DecimalMark? Decide(DecimalMark written, bool isCount)
    {
        var evidence = _evidence ?? Evidence.None;
        return (evidence & ~Evidence.Grouping) switch
        {
            Evidence.None when written == DecimalMark.Point || cells.Delimiter == ';' => written,
            Evidence.None => isCount ? DecimalMark.Point : null,
            Evidence.Point when written == DecimalMark.Point => written,
            Evidence.Comma when written == DecimalMark.Comma => written,
            Evidence.Point or Evidence.Comma when isCount || evidence.HasFlag(Evidence.Grouping) => NumberText.Other(written),
            _ => null,
        };
    }

    private Evidence Gather()
    {
        using var sample = lines.Sample(lines: 2000);
        var row = new Cells(sample, cells.Delimiter);
        var evidence = Evidence.None;
        while (sample.Next() && row.TrySplit())
        {
            for (var column = 0; column < row.Filled; column++)
            {
                var cell = row[column];
                evidence |= cell.ContainsAny((byte)'.', (byte)',') && !TimeReader.IsInstant(cell) ? EvidenceOf(cell) : Evidence.None;
            }
        }

        return evidence;
    }
}
