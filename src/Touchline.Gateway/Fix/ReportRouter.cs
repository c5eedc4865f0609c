using QuickFix;
using QuickFix.Fields;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;

namespace Touchline.Gateway.Fix;

/// <summary>Sends each activity to the member whom it concerns, and executions and payments to that member's drop copies too.</summary>
internal sealed class ReportRouter(Sequencer sequencer, IReadOnlyDictionary<string, MemberSession> sessions, List<MemberSession> connected)
{
    private readonly ILookup<string, MemberSession> _dropCopies =
        sessions.Values.SelectMany(session => session.Settings.Copies, (session, member) => (session, member))
            .ToLookup(each => each.member, each => each.session);

    private VenueState State => sequencer.State;

    public void Route(Command command, Activity activity)
    {
        switch (activity)
        {
            case OrderReport report:
                ReportAndCopy(report.Order.Member, () => OrderMessages.Of(report));
                break;
            case TradeCaptured trade:
                ReportAndCopy(MemberOf(trade.Account), () => TradeMessages.Of(trade));
                break;
            case Posting { Kind: not (PostingKind.Funding or PostingKind.Trade) } posting:
                var (account, date) = (State.House.Find(posting.Account)!, (command as Mark)?.TradeDate ?? State.TradeDate);
                ReportAndCopy(account.Profile.Member, () => AccountMessages.Of(posting, account, date));
                break;
            case CancelRefused refused:
                SessionOf(refused.Member)?.Report(OrderMessages.Of(refused));
                break;
            case MassCancelled cancelled:
                SessionOf(cancelled.Member)?.Report(OrderMessages.Of(cancelled));
                break;
            case Quoted quoted:
                SessionOf(quoted.Member)?.Report(OrderMessages.Of(quoted, ((MassQuote)command).Sides.Count));
                break;
            case CombinationDefined defined:
                SessionOf(defined.Member)?.Report(SecurityMessages.Of(defined, State.Books.Find(defined.Contract)));
                break;
            case BlockStatus block:
                SessionOf(block.Member)?.Report(TradeMessages.Of(block));
                if (block.State == BlockState.Waiting && command is ReportBlock alleged)
                {
                    SessionOf(MemberOf(alleged.Counterparty))?.Report(TradeMessages.AllegedOf(alleged, State.Books.Nfx.Session.TradeDate));
                }

                break;
            case BookStatus status:
                connected.FindAll(session => session.FollowsBooks)
                    .ForEach(session => session.Answer(SecurityMessages.Of(status, State.Books.Find(status.Contract))));
                break;
        }
    }

    private void ReportAndCopy(string? member, Func<Message> make)
    {
        SessionOf(member)?.Report(make());
        foreach (var dropCopy in member is null ? [] : _dropCopies[member])
        {
            // A PositionReport has no CopyMsgIndicator.
            var copy = make();
            copy.Header.With(Tags.OnBehalfOfCompID, member);
            dropCopy.Report(copy.Header.Text(Tags.MsgType) == "AP" ? copy : copy.With(Tags.CopyMsgIndicator, true));
        }
    }

    private string? MemberOf(string account) => State.House.Find(account)!.Profile.Member;

    /// <summary>Null for a member whom the configuration no longer has.</summary>
    private MemberSession? SessionOf(string? member) => member is null ? null : sessions.GetValueOrDefault(member);
}
