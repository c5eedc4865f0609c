using QuickFix;
using QuickFix.Fields;
using Touchline.Gateway.Sequence;
using Touchline.Venue.Members;
using Price = Touchline.Market.Price;

namespace Touchline.Gateway.Fix;

/// <summary>What a member is told of its positions and money.</summary>
internal static class AccountMessages
{
    private const int Final = 1, Theoretical = 2, NotAuthorized = 3;

    public static Group Party(string id, int role) => FixMessages.Entry(Tags.NoPartyIDs, Tags.PartyID, Tags.PartyIDSource, Tags.PartyRole)
        .With(Tags.PartyID, id).With(Tags.PartyIDSource, "D").With(Tags.PartyRole, role);

    /// <summary>A payout, a refund or a variation, with the position that it was paid on.</summary>
    public static Message Of(Posting posting, MemberAccount account, DateOnly date)
    {
        var type = posting.Kind switch { PostingKind.Payout or PostingKind.Refund => "CASH", PostingKind.Variation => "IMTM", _ => "FMTM" };
        return Position(account, posting.Contract!, posting.Quantity, date, (type, posting.Amount))
            .With(Tags.PosMaintRptID, $"{posting.Contract}@{posting.Time}")
            .With(Tags.UnsolicitedIndicator, true)
            .With(Tags.SettlPrice, posting.Price ?? default)
            .With(Tags.SettlPriceType, Final)
            .With(Tags.Text, posting.Kind == PostingKind.Refund ? "void" : null);
    }

    /// <summary>An acknowledgement, then a report for each position. The account is null where it is not the member's.</summary>
    public static IEnumerable<Message> Positions(VenueState state, string member, MemberAccount? account, Message request)
    {
        var (id, contract) = (request.RequiredName(Tags.PosReqID), request.Name(Tags.Symbol));
        var held = (account?.Holdings.Values.AsEnumerable() ?? [])
            .Where(holding => holding.Exposure.Net != 0 && (contract ?? holding.Product.Name) == holding.Product.Name)
            .OrderBy(holding => holding.Product.Name, StringComparer.Ordinal)
            .ToList();
        yield return FixMessages.Of("AO")
            .With(Tags.PosMaintRptID, id)
            .With(Tags.PosReqID, id)
            .With(Tags.TotalNumPosReports, held.Count)
            .With(Tags.PosReqResult, account is null ? NotAuthorized : held.Count == 0 ? 2 : PosReqResult.VALID_REQUEST)
            .With(Tags.PosReqStatus, account is null ? PosReqStatus.REJECTED : PosReqStatus.COMPLETED)
            .With(Party(member, PartyRole.EXECUTING_FIRM))
            .With(Tags.Account, request.Name(Tags.Account))
            .With(Tags.AccountType, request.Text(Tags.AccountType));
        foreach (var (number, holding) in held.Index())
        {
            var mark = state.Books[holding.Product.Name].LastMark;
            yield return Position(account!, holding.Product.Name, holding.Exposure.Net, state.TradeDate, ("CASH", 0))
                .With(Tags.PosMaintRptID, $"{id}-{number + 1}")
                .With(Tags.PosReqID, id)
                .With(Tags.TotalNumPosReports, held.Count)
                .With(Tags.SettlPrice, mark?.Price ?? default(Price))
                .With(Tags.SettlPriceType, mark is null ? Theoretical : Final)
                .With(Tags.Text, state.Reporting.Holds(account!, holding.Product) ? "reportable" : null);
        }
    }

    public static Message Funds(MemberAccount account, string? inquiryId) => FixMessages.Of("BA")
        .With(Tags.CollRptID, inquiryId ?? account.Name)
        .With(Tags.CollInquiryID, inquiryId)
        .With(Tags.CollStatus, 3)
        .With(Tags.Account, account.Name)
        .With(Tags.Currency, "USD")
        .With(Tags.CashOutstanding, account.Cash)
        .With(Tags.MarginExcess, account.Available)
        .With(Tags.TotalNetValue, account.Cash + account.Variation);

    private static Message Position(
        MemberAccount account, string contract, long net, DateOnly date, (string Type, decimal Dollars) amount) =>
        FixMessages.Of("AP")
            .With(Tags.PosReqResult, PosReqResult.VALID_REQUEST)
            .With(Tags.ClearingBusinessDate, date)
            .With(Party(account.Profile.Member!, PartyRole.EXECUTING_FIRM))
            .With(Tags.Account, account.Name)
            .With(Tags.AccountType, account.Profile.IsCustomer ? 1 : 2)
            .With(Tags.Symbol, contract)
            .With(Tags.PriorSettlPrice, 0)
            .With(FixMessages.Entry(Tags.NoPositions, Tags.PosType, Tags.LongQty, Tags.ShortQty)
                .With(Tags.PosType, "TOT").With(Tags.LongQty, Math.Max(net, 0)).With(Tags.ShortQty, Math.Max(-net, 0)))
            .With(FixMessages.Entry(Tags.NoPosAmt, Tags.PosAmtType, Tags.PosAmt).With(Tags.PosAmtType, amount.Type)
                .With(Tags.PosAmt, amount.Dollars));
}
