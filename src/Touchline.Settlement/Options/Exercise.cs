using NodaTime;
using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using Touchline.Settlement.Prices;

namespace Touchline.Settlement.Options;

/// <summary>What a holder tells the clearing house to do with a position.</summary>
internal enum Instruction
{
    Exercise,
    Abandon,
}

/// <summary>Lots of one series: held where the quantity is positive, written where it is negative.</summary>
internal sealed record OptionPosition(
    string Account, OptionRight Right, Price Strike, long Quantity, Instruction? Instruction, string Place);

internal enum Fate
{
    Exercised,
    Assigned,
    Lapsed,
}

/// <summary>What became of some lots of a position.</summary>
internal sealed record ExerciseOutcome(OptionPosition Position, Fate Fate, long Lots)
{
    /// <summary>The futures that it opens at the strike, long where positive: for a call's holder and a put's writer.</summary>
    public IEnumerable<(YearMonth Month, long Quantity)> Futures(ContractMonth option)
    {
        var signed = Position.Right == OptionRight.Call == (Fate == Fate.Exercised) ? Lots : -Lots;
        return Fate == Fate.Lapsed ? []
            : option.Contract.Option!.IsCalendarYear ? CalendarYear.Months(option).Select(each => (each.Month, signed * each.PeakDays))
            : [(option.Month, signed)];
    }
}

/// <summary>Exercise and assignment of one contract month's options.</summary>
/// <param name="terms">The option's terms.</param>
/// <param name="settlement">The underlying's settlement price.</param>
/// <param name="atExpiry">Before expiry only an instruction exercises an option, and nothing lapses.</param>
/// <param name="seed">Decides the assignment.</param>
internal sealed class Exercise(OptionTerms terms, Price settlement, bool atExpiry, long seed)
{
    /// <summary>The most lots in all, since assignment draws for each one.</summary>
    public const long MostLots = 100_000_000;

    /// <summary>The outcomes by series and account, so that the order of the positions does not change the draw.</summary>
    public List<ExerciseOutcome> Run(IEnumerable<OptionPosition> positions) =>
    [
        .. positions
            .OrderBy(position => (position.Strike, position.Right))
            .ThenBy(position => position.Account, StringComparer.Ordinal)
            .ThenBy(position => position.Quantity)
            .GroupBy(position => (position.Strike, position.Right))
            .SelectMany(series => Series([.. series]))
            .Where(outcome => outcome.Lots > 0 && (atExpiry || outcome.Fate != Fate.Lapsed)),
    ];

    private List<ExerciseOutcome> Series(List<OptionPosition> positions)
    {
        positions.ForEach(Check);
        var outcomes = positions
            .Where(position => position.Quantity > 0)
            .Select(position => new ExerciseOutcome(position, IsExercised(position) ? Fate.Exercised : Fate.Lapsed, position.Quantity))
            .ToList();
        var writers = positions.FindAll(position => position.Quantity < 0);
        var (held, written) = (outcomes.Sum(outcome => outcome.Lots), -writers.Sum(writer => writer.Quantity));
        if (written > 0 && written != held)
        {
            throw new InputException(
                writers[0].Place,
                $"the {writers[0].Strike} {Words<OptionRight>.Of(writers[0].Right)} has {held} lots long and {written} short",
                "Assignment is drawn among all writers, so give a series' whole open interest, or its long positions alone.");
        }

        var notices = outcomes.Where(outcome => outcome.Fate == Fate.Exercised).Sum(outcome => outcome.Lots);
        return [.. outcomes, .. Assign(writers, written, notices)];
    }

    // Each written lot is drawn with the chance of notices left over lots left, so every set of lots is as likely as any other.
    private IEnumerable<ExerciseOutcome> Assign(List<OptionPosition> writers, long lotsLeft, long notices)
    {
        Lottery? lottery = null;
        foreach (var writer in writers)
        {
            // A series has its own draw, which other series in the file do not change.
            lottery ??= new((ulong)(seed + (((2 * writer.Strike.Nanos) + (int)writer.Right) * 1_000_003)));
            var before = notices;
            for (var lot = writer.Quantity; lot < 0; lot++, lotsLeft--)
            {
                notices -= lottery.Below(lotsLeft) < notices ? 1 : 0;
            }

            yield return new(writer, Fate.Assigned, before - notices);
            yield return new(writer, Fate.Lapsed, -writer.Quantity - (before - notices));
        }
    }

    private bool IsExercised(OptionPosition position) =>
        position.Instruction is { } given ? given == Instruction.Exercise : atExpiry && IsAutomatic(position);

    private bool IsAutomatic(OptionPosition position) => Strikes.Against(position.Right, position.Strike, settlement) switch
    {
        Moneyness.InTheMoney => true,
        Moneyness.AtTheMoney => position.Right == OptionRight.Call && terms.ExercisesAtTheMoneyCalls,
        _ => false,
    };

    private void Check(OptionPosition position)
    {
        var (cause, remedy) = position switch
        {
            _ when position.Strike.Nanos <= 0 || position.Strike.Nanos % terms.FinestStrikeStep.Nanos != 0 =>
                ($"{position.Strike} is no strike", $"Strikes are positive multiples of {terms.FinestStrikeStep}."),
            { Instruction: not null, Quantity: < 0 } => ("a writer can give no instruction", "Leave it empty."),
            { Instruction: Instruction.Exercise } when !atExpiry && terms.Style == ExerciseStyle.European =>
                ("a European option is exercised only at expiry", "Leave out --date."),
            _ when atExpiry && !terms.TakesContraryInstructions && IsExercised(position) != IsAutomatic(position) =>
                ("this option takes no contrary instruction", "Leave it empty."),
            _ => (null, null),
        };
        if (cause is not null)
        {
            throw new InputException(position.Place, cause, remedy);
        }
    }
}
