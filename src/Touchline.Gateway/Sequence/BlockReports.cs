using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;
using Touchline.Venue.Nfx.Trades;

namespace Touchline.Gateway.Sequence;

/// <summary>
/// Matches the two parties' reports of an NFX block trade (Chapter IV, Section 11). No member can give another's account a position, so
/// the trade is made only when both have reported the same terms, or when one broker has both accounts.
/// </summary>
internal sealed class BlockReports(VenueState state)
{
    private const int MostWaiting = 1_000;

    private readonly SortedDictionary<string, List<ReportBlock>> _waiting = new(StringComparer.Ordinal);

    public IEnumerable<ReportBlock> Waiting => _waiting.Values.SelectMany(reports => reports);

    public void Keep(ReportBlock report) => Of(report.Member).Add(report);

    public void Report(ReportBlock report)
    {
        if (Check(report) is { } refusal)
        {
            Tell(report, BlockState.Rejected, refusal);
            return;
        }

        var counterparty = state.House.Find(report.Counterparty)!.Profile.Member!;
        var match = Of(counterparty).Find(other => (other.Contract, other.Side, other.Price, other.Quantity, other.Account, other.Counterparty)
            == (report.Contract, report.Side.Opposite(), report.Price, report.Quantity, report.Counterparty, report.Account));
        if (match is null && counterparty != report.Member)
        {
            Wait(report);
            return;
        }

        state.Books.Nfx.OffBook.Report(TradeOf(report));
        Tell(report, BlockState.Matched);
        if (match is not null)
        {
            Of(counterparty).Remove(match);
            Tell(match, BlockState.Matched);
        }
    }

    public void Withdraw(WithdrawBlock withdrawal)
    {
        var isFound = Of(withdrawal.Member).RemoveAll(report => report.ReportId == withdrawal.OldReportId) > 0;
        state.Emit(new BlockStatus(
            withdrawal.Member, withdrawal.ReportId, withdrawal.Contract, isFound ? BlockState.Withdrawn : BlockState.Rejected,
            isFound ? null : new Refusal(Cause.UnknownTrade, "the member has no waiting report with this TradeReportRefID")));
    }

    public void LapseAll()
    {
        Waiting.ToList().ForEach(report => Tell(report, BlockState.Lapsed));
        _waiting.Clear();
    }

    private void Wait(ReportBlock report)
    {
        if (Of(report.Member).Count == MostWaiting)
        {
            Tell(report, BlockState.Rejected, new Refusal(Cause.Capacity, $"a member may have at most {MostWaiting} reports waiting"));
            return;
        }

        Keep(report);
        Tell(report, BlockState.Waiting);
    }

    private Refusal? Check(ReportBlock report)
    {
        var (own, other, listed) = (state.OwnAccount(report.Member, report.Account), state.House.Find(report.Counterparty), state.Books.Find(report.Contract));
        if (state.Blotter.HasSeen(report.Member, report.RequestId()!))
        {
            return new Refusal(Cause.DuplicateId, "the member has already used this TradeReportID");
        }

        // An unknown counterparty is refused like an ineligible one, so that its name reveals nothing.
        var cause = own is null ? Cause.UnknownAccount
            : listed?.Product.Exchange != Exchange.Nfx ? Cause.UnknownContract
            : other is not { Profile: { Member: not null, IsEligible: true } } ? Cause.BlockParty
            : !own.Profile.NfxLimits.AreSet ? Cause.LimitsNotSet
            : state.Books.Nfx.OffBook.Check(TradeOf(report)) is not Cause.None and var ofExchange ? ofExchange
            : IsAtPastSettlement(report, listed) ? Cause.TasHours
            : CheckLimits(own, listed, report.Side, report) is not Cause.None and var ofOwn ? ofOwn
            : CheckLimits(other, listed, report.Side.Opposite(), report);
        return cause == Cause.None ? null : Refusal.Of(cause, Exchange.Nfx);
    }

    /// <summary>A trade is cleared on the trade date of its report, so one at settlement must have been agreed on that date.</summary>
    private bool IsAtPastSettlement(ReportBlock report, ListedBook listed) => state.Books.Nfx.Instruments[listed.Book].Terms.IsTas
        && state.Books.Nfx.Timetable.SessionAt(TradeOf(report).Executed).TradeDate != state.Books.Nfx.Session.TradeDate;

    private Cause CheckLimits(MemberAccount account, ListedBook listed, Side side, ReportBlock report) =>
        state.Clearing.Check(account, listed, new OrderRequest { Side = side, Price = report.Price, Quantity = report.Quantity }, new OrderRequest());

    /// <summary>A member's clock may be ahead of the venue's, so a time in the future counts as now.</summary>
    private OffBookTrade TradeOf(ReportBlock report)
    {
        var (own, other) = (state.House.Find(report.Account)!.Number, state.House.Find(report.Counterparty)!.Number);
        var (buyer, seller) = report.Side == Side.Buy ? (own, other) : (other, own);
        return new OffBookTrade(
            OffBookKind.Block, Id: 0, state.Books[report.Contract].Book.Number, buyer, seller, report.Price, report.Quantity,
            Timestamp.Min(report.Executed, state.Now));
    }

    private void Tell(ReportBlock report, BlockState outcome, Refusal? reason = null) =>
        state.Emit(new BlockStatus(
            report.Member, report.ReportId, report.Contract, outcome, reason, outcome == BlockState.Matched ? state.Counts.Trades : null));

    private List<ReportBlock> Of(string member) => _waiting.GetValueOrDefault(member) ?? (_waiting[member] = []);
}
