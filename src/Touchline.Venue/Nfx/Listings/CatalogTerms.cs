using Touchline.Market;
using Touchline.Settlement.Dates;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx.Listings;

/// <summary>What the exchange may set for an outright in place of its chapter's terms. What is null stays as the chapter has it.</summary>
/// <param name="LastDay">The last trading day, which some chapters leave to an announcement.</param>
/// <param name="PriceLimit">The order price limit; none turns it off.</param>
/// <param name="NonReviewableRange">The non-reviewable range.</param>
/// <param name="Algorithm">Every chapter names price-time priority.</param>
internal readonly record struct ListingChoices(
    DateOnly? LastDay = null, Price? PriceLimit = null, Price? NonReviewableRange = null, Algorithm Algorithm = Algorithm.PriceTime);

/// <summary>
/// The terms of one month or strike of a contract, from its chapter (by Appendix A, a chapter overrides the general rules).
/// </summary>
internal static class CatalogTerms
{
    public static (BookTerms Book, InstrumentTerms Instrument) Of(NamedLeg leg, ListingChoices choices, Timetable timetable)
    {
        var contract = leg.Contract;
        var book = new BookTerms(contract.Tick)
        {
            Lowest = contract.Option is null ? contract.Floor ?? -Price.MaxValue : new Price(1),
            Cabinet = contract.Option?.CabinetPrice ?? Price.None,
            Expires = Ends(monthsBefore: 0),
            Algorithm = choices.Algorithm,
        };
        return (book, new InstrumentTerms(new Symbol(contract.Code))
        {
            Month = new DateOnly(leg.Month.Year, leg.Month.Month, 1),
            Right = leg.Right,
            Strike = leg.Strike,
            PriceLimit = choices.PriceLimit ?? contract.PriceLimit ?? Price.None,
            NonReviewableRange = choices.NonReviewableRange ?? contract.NonReviewableRange ?? Price.None,
            BlockTick = contract.BlockTick,
            BlockMinimum = contract.BlockMinimum,
            BackMonthBlockMinimum = contract.BackMonthBlockMinimum,
            BlockReportMinutes = contract.BlockReportMinutes ?? 0,
            FrontFrom = Ends(monthsBefore: 1),
            TasFrom = contract.TasMonths > 0 ? Ends(contract.TasMonths) : BookTerms.Never,
            LastTasDate = LastDay(monthsBefore: 0).AddDays(contract.TasOnLastDay ? 0 : -1),
            FollowsTimetable = true,
        });

        Timestamp Ends(int monthsBefore) => Timetable.At(LastDay(monthsBefore), contract.TradingEnds);

        // Without a rule, earlier months are taken to end on the same day of their months. Without a date either, that is the last.
        DateOnly LastDay(int monthsBefore)
        {
            var month = new ContractMonth(contract, leg.Month.PlusMonths(-monthsBefore)) { Holidays = timetable.Holidays };
            return (monthsBefore == 0 ? choices.LastDay : null)
                ?? month.LastTradingDay
                ?? timetable.OnOrBefore(choices.LastDay?.AddMonths(-monthsBefore) ?? month.Day(31));
        }
    }
}
