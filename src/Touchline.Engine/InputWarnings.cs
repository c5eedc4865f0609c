using System.Globalization;
using Touchline.Engine.Indexing;
using Touchline.Engine.Routing;
using Touchline.Market;

namespace Touchline.Engine;

/// <summary>Plain sentences about input that was probably not what the user meant, for the end of a run.</summary>
internal sealed class InputWarnings(Underlying[] underlyings, Instruments instruments, Counters<TickDisposition> counters, bool isLive)
{
    private const int MostNamed = 5;

    public IReadOnlyList<string> All()
    {
        var heard = Enumerable.Range(0, instruments.Count)
            .Select(instrument => (Symbol: instruments.SymbolOf(instrument).ToString(), Route: instruments[instrument]))
            .Where(each => each.Route.HasTicks)
            .ToArray();
        var silent = heard.Where(each => each.Route.Kind == InstrumentKind.Outright)
            .GroupBy(each => underlyings[each.Route.Underlying])
            .Where(group => !group.Key.HasPublished)
            .ToArray();

        List<string> warnings = [.. DroppedWarnings(), .. silent.Take(MostNamed).Select(group => WhySilent(group.Key, [.. group]))];
        if (silent.Length > MostNamed)
        {
            warnings.Add($"no index value was published for {silent.Length - MostNamed} more underlyings.");
        }

        warnings.AddRange(underlyings.Where(IsStarved).Take(MostNamed).Select(WhyStopped));
        if (counters[TickDisposition.UnknownSymbol] > 0)
        {
            warnings.Add(Unmatched([.. heard.Where(each => each.Route.Kind == InstrumentKind.Unknown).Select(each => each.Symbol)]));
        }

        if (silent is [] && !underlyings.Any(underlying => underlying.HasPublished))
        {
            var cause = heard is [] ? "there were no ticks" : "no tick was of an underlying in use";
            warnings.Add($"no index value was published: {cause}.");
        }

        return warnings;
    }

    private static bool IsStarved(Underlying underlying) =>
        underlying is { HasPublished: true, Months.AreNamed: true, Window.IsReady: false };

    private static string WhyStopped(Underlying underlying) =>
        $"the index of {underlying.Rules.Name} has stopped: its month in use is now "
        + $"{underlying.Months!.InUse.SymbolOf(underlying.Rules.Name)}, which has too few trades here. "
        + $"To stay with one month, add --month {underlying.Rules.Name}=YYYY-MM.";

    private static string Some(IEnumerable<string> names) => names.Where(name => name != "").Distinct().ToArray() switch
    {
        [] => "none was defined",
        { Length: <= MostNamed } all => string.Join(", ", all),
        var all => $"{string.Join(", ", all.Take(MostNamed))} and {all.Length - MostNamed} more",
    };

    private IEnumerable<string> DroppedWarnings()
    {
        var samples = counters[TickDisposition.Sample];
        if (counters[TickDisposition.Crossed] > samples)
        {
            yield return $"most quotes ({Count(TickDisposition.Crossed)}) were crossed, with the bid above the ask. "
                + "If the columns are swapped, name them with --columns.";
        }

        if (counters[TickDisposition.TooWide] > samples)
        {
            yield return $"most quotes ({Count(TickDisposition.TooWide)}) were wider than the rule allows. "
                + "Check the underlying, and the scale of the prices.";
        }

        if (counters[TickDisposition.Late] > samples / 2)
        {
            yield return $"most ticks ({Count(TickDisposition.Late)}) were late: each was stamped before one that came earlier. " + (isLive
                ? "For recorded data use --clock feed; otherwise check this host's clock."
                : "If the file is sorted backwards, sort it oldest first.");
        }

        if (counters[TickDisposition.WeekendTest] > 0)
        {
            yield return $"{Count(TickDisposition.WeekendTest)} ticks were left out because they fell in the exchange's weekend test hours. "
                + "If they are real, check the time zone, or set hours.weekend-tests = false in a rules file.";
        }

        if (counters[TickDisposition.FarAhead] > 0)
        {
            yield return $"{Count(TickDisposition.FarAhead)} ticks were dropped because they were stamped too far ahead of the others.";
        }
    }

    private static string WhySilent(Underlying underlying, (string Symbol, Route Route)[] heard)
    {
        var (name, method, months) = (underlying.Rules.Name, underlying.Rules.Index, underlying.Months);
        var samples = underlying.TakesQuotes ? "quotes" : "trades";
        var cause = underlying switch
        {
            { Channel: Underlying.NoChannel } => $"its index is made of {samples}, and there were none.",
            _ when months is not null && heard.All(each => each.Route.Month != default && each.Route.Month != months.InUse) =>
                $"the month in use is {months.InUse.SymbolOf(name)} ({months.InUse}), and there were ticks only of "
                + $"{Some(heard.Select(each => each.Symbol))}. To use another month, add --month {name}={heard[0].Route.Month}.",
            _ when underlying.NextSecond - underlying.Clock > Timestamp.NanosPerSecond =>
                $"its ticks fell in the weekend, and the index starts at {underlying.NextSecond}. Check the time zone.",
            { Window.IsReady: false } => $"it needs {method.Samples} {samples} that count, and had {underlying.Window.Count}.",
            _ => "the input ended before the next whole second.",
        };
        return $"no index value was published for {name}: {cause}";
    }

    private string Unmatched(string[] symbols) =>
        $"{Count(TickDisposition.UnknownSymbol)} ticks were left out because " + (symbols.All(symbol => symbol.All(char.IsAsciiDigit))
            ? $"no definition names their security ids ({Some(symbols)}). Name each with --map ID=SYMBOL:FACTOR."
            : $"their symbols are no underlying's ({Some(symbols)}). Add an underlying, or another symbol for one, with --rules.");

    private string Count(TickDisposition disposition) => counters[disposition].ToString("N0", CultureInfo.InvariantCulture);
}
