using Touchline.Market;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx.Trades;

internal enum OffBookKind : byte
{
    Block,
    Efp,
    Efr,
    Eoo,
}

/// <summary>The report of a trade that two parties agreed between themselves.</summary>
internal readonly record struct OffBookTrade(
    OffBookKind Kind, long Id, int Book, int Buyer, int Seller, Price Price, int Quantity, Timestamp Executed);

/// <summary>
/// Block trades and exchanges for related positions (Chapter IV, Sections 11 and 12). They touch no book and trigger no stop.
/// </summary>
internal sealed class OffBookTrades(TradingSystem system, InstrumentTable instruments, Timetable timetable, Clearing clearing)
{
    private const long NanosPerMinute = 60 * Timestamp.NanosPerSecond;

    public Cause Report(in OffBookTrade report)
    {
        if (Check(report) is not Cause.None and var cause)
        {
            return system.Events.Refuse(
                new() { Id = report.Id, Book = report.Book, Account = report.Buyer, Price = report.Price, Quantity = report.Quantity }, cause);
        }

        var session = timetable.SessionAt(report.Executed);
        var trade = new TradeRecord(
            ++system.Events.Last.Trades, report.Executed, report.Price, new(report.Id, report.Buyer), new(report.Id, report.Seller),
            report.Book, report.Quantity, session.TradeDate);

        // Lateness is a matter for discipline, and the trade stands.
        var isLate = report.Kind == OffBookKind.Block && system.Events.Last.Now > Due(instruments[report.Book], report.Executed, session);
        system.Events.Emit(trade.ToEvent(VenueEventType.Block + (byte)report.Kind) with
        {
            Executed = report.Executed,
            Cause = isLate ? Cause.LateReport : Cause.None,
        });
        clearing.Record(trade);
        return Cause.None;
    }

    /// <summary>Why a report would be refused, without making it.</summary>
    public Cause Check(in OffBookTrade report)
    {
        if (system.Books.Find(report.Book) is not { } book)
        {
            return Cause.UnknownContract;
        }

        var instrument = instruments[book];
        var cause = !system.Accounts.Contains(report.Buyer) || !system.Accounts.Contains(report.Seller) ? Cause.UnknownAccount
            : book.Phase == Phase.Expired ? Cause.Expired
            : book.Phase == Phase.Halted ? Cause.Halted
            : report.Quantity < 1 || (long)report.Quantity * book.Terms.Lots > OrderRequest.MaxQuantity ? Cause.BadQuantity
            : report.Price.IsNone ? Cause.MissingPrice
            : report.Executed > system.Events.Last.Now || !report.Executed.IsInRange ? Cause.BlockReport
            : !clearing.Legs.CanPrice(instrument) ? Cause.NoLegPrice
            : instruments.CheckLegs(instrument);
        return cause != Cause.None ? cause
            : report.Kind == OffBookKind.Block ? CheckBlock(instrument, report)
            : CheckEfrp(instrument, report);
    }

    private Cause CheckBlock(Instrument instrument, in OffBookTrade report)
    {
        var (buyer, seller) = (system.Accounts[report.Buyer].Terms, system.Accounts[report.Seller].Terms);
        var terms = instrument.Terms.BlockTick is { IsNone: false } tick
            ? instrument.Book.Terms with { Tick = tick }
            : instrument.Book.Terms;
        var session = timetable.SessionAt(report.Executed);
        var tas = instrument.Terms.IsTas ? clearing.Tas.Check(instrument, report.Price, session, report.Executed) : Cause.None;
        return report.Buyer == report.Seller || (system.ChecksAccounts && !(buyer.IsEligible && seller.IsEligible)) ? Cause.BlockParty
            : system.ChecksAccounts && (buyer.Clearer.IsEmpty || seller.Clearer.IsEmpty) ? Cause.BlockReport
            : (long)report.Quantity * terms.Lots < Minimum(instrument, report.Executed) ? Cause.BlockSize
            : tas != Cause.None ? tas
            : terms.Check(report.Price);
    }

    private Cause CheckEfrp(Instrument instrument, in OffBookTrade report) =>
        instrument.Terms.IsTas || (report.Kind == OffBookKind.Eoo) == (instrument.Terms.Right == Right.Future) ? Cause.EfrpContract
        : system.Accounts.AreAffiliated(report.Buyer, report.Seller) ? Cause.EfrpParties
        : instrument.Book.Terms.Check(report.Price);

    /// <summary>No rule sizes a block of several legs. Its contracts together must reach the largest minimum among them.</summary>
    private int Minimum(Instrument instrument, Timestamp executed)
    {
        var minimum = executed >= instrument.Terms.FrontFrom ? instrument.Terms.BlockMinimum : instrument.Terms.BackMonthBlockMinimum;
        foreach (var leg in instrument.Legs)
        {
            minimum = Math.Max(minimum, Minimum(instruments[leg.Book], executed));
        }

        return minimum;
    }

    /// <summary>Section 11(F): a block of several legs has the longest of their windows.</summary>
    private Timestamp Due(Instrument instrument, Timestamp executed, Session session)
    {
        if (session.Phase != Phase.Open)
        {
            return timetable.NextOpen(session).AddNanos(15 * NanosPerMinute);
        }

        var minutes = instrument.Terms.BlockReportMinutes;
        var due = !instrument.Legs.IsEmpty ? executed
            : minutes == 0 ? Timetable.At(session.TradeDate, Timetable.Closes)
            : executed.AddNanos(minutes * NanosPerMinute);
        foreach (var leg in instrument.Legs)
        {
            due = Timestamp.Max(due, Due(instruments[leg.Book], executed, session));
        }

        return due;
    }
}
