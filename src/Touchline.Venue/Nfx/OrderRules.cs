using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx;

/// <summary>Which orders each kind of book takes in each phase (Chapter IV, Sections 3 and 4).</summary>
internal static class OrderRules
{
    /// <summary>Bounds the trades that one order can cause.</summary>
    private const long MostSlices = 10_000;

    public static Cause Check(Instrument instrument, in OrderRequest order, bool isNew, DateOnly tradeDate) =>
        CheckType(order, tradeDate) is not Cause.None and var ofType ? ofType
        : CheckBook(instrument, order) is not Cause.None and var ofBook ? ofBook
        : CheckPhase(instrument.Book.Phase, order, isNew);

    /// <summary>Chapter V, Section 1(c).</summary>
    public static bool IsTagged(in OrderRequest order) => order is { Trader: not 0, Cti: >= 1 and <= 4, Origin: not Origin.None };

    private static Cause CheckType(in OrderRequest order, DateOnly tradeDate) => order switch
    {
        { IsPostOnly: true } or { Type: OrderType.Cross } => Cause.TypeNotAllowed,
        { Type: OrderType.Market, IsImmediate: false } => Cause.TimeInForceNotAllowed,
        _ when order.IsStop == order.StopPrice.IsNone => Cause.BadStop,
        { Display: not 0 } when order.IsImmediate || order.Type == OrderType.Stop => Cause.BadDisplay,
        { Display: not 0 } when order.Display * MostSlices < Math.Max(1, order.Quantity) => Cause.BadDisplay,
        { TimeInForce: TimeInForce.Gtd } when order.GoodTill < tradeDate => Cause.BadDate,
        _ => Cause.None,
    };

    private static Cause CheckBook(Instrument instrument, in OrderRequest order)
    {
        var isDayLimit = order is { Type: OrderType.Limit, TimeInForce: TimeInForce.Day };
        return instrument.Terms switch
        {
            { IsTas: true } when !isDayLimit => Cause.TasType,
            { Kind: InstrumentKind.CalendarOption } when !isDayLimit || order.Display != 0 => Cause.CalendarOptionType,
            { IsCombination: true } when order.IsStop => Cause.CombinationType,
            _ => order.IsStop ? instrument.Book.Terms.Check(order.StopPrice) : Cause.None,
        };
    }

    private static Cause CheckPhase(Phase phase, in OrderRequest order, bool isNew) => phase switch
    {
        Phase.PostClose when isNew => Cause.Closed,
        Phase.PreOpen when order.Type == OrderType.Market || order.TimeInForce == TimeInForce.Fok => Cause.NotInPreOpen,
        _ => Cause.None,
    };
}
