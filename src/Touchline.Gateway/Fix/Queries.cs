using QuickFix;
using QuickFix.Fields;
using Touchline.Gateway.Sequence;
using Touchline.Venue;

namespace Touchline.Gateway.Fix;

/// <summary>Answers the messages that change nothing. A member is shown only what is its own, and what is public.</summary>
internal static class Queries
{
    /// <summary>The answers, and how many orders, positions or contracts were gone through to find them.</summary>
    /// <exception cref="BadRequestException">The message is no query, or cannot be answered.</exception>
    public static (List<Message> Answers, int Work) Answer(VenueState state, MemberSession session, Message request) =>
        request.Header.GetString(Tags.MsgType) switch
        {
            "x" => ([.. Securities(state, session, request)], state.Books.All.Count),
            "H" => ([Status(state, session.Name, request)], 0),
            "AF" => ([.. MassStatus(state, session.Name, request)], state.Blotter.CountOf(session.Name)),
            "AN" => Positions(state, session.Name, request),
            "BB" => ([Funds(state, session.Name, request)], 0),
            _ => throw new BadRequestException(
                "the venue does not take this type of message", BusinessRejectReason.UNSUPPORTED_MESSAGE_TYPE),
        };

    /// <summary>
    /// The status of the order that a ClOrdID names or used to name. A working order's is under its latest name, which a cancel needs.
    /// </summary>
    public static Message Status(VenueState state, string member, Message request)
    {
        var name = request.RequiredName(Tags.ClOrdID);
        var status = state.Blotter.FindByAnyName(member, name) switch
        {
            null => NoOrder(state, member, request).With(Tags.ClOrdID, name).With(Tags.Text, "the member has no order with this ClOrdID"),
            { Status: OrderStatus.Working } order =>
                OrderMessages.StatusOf(order, state.Now).With(Tags.OrigClOrdID, name == order.Terms.ClientId ? null : name),
            var ended => OrderMessages.StatusOf(ended, state.Now).With(Tags.ClOrdID, name),
        };
        return status.With(Tags.OrdStatusReqID, request.Name(Tags.OrdStatusReqID));
    }

    private static IEnumerable<Message> Securities(VenueState state, MemberSession session, Message request)
    {
        var books = request.Text(Tags.SecurityListRequestType) switch
        {
            "0" when request.RequiredName(Tags.Symbol) is var name => state.Books.Find(name) is { } one ? [one] : state.Books.On(name),
            "4" => state.Books.All,
            _ => throw RequestFields.Wrong(Tags.SecurityListRequestType, "must be 0 (a contract or an underlying) or 4 (all)"),
        };
        session.FollowsBooks = request.Text(Tags.SubscriptionRequestType) switch { "1" => true, "2" => false, _ => session.FollowsBooks };
        return SecurityMessages.List(
            request.RequiredName(Tags.SecurityReqID), [.. books.Where(listed => listed.Book.Phase != Phase.Expired)]);
    }

    private static IEnumerable<Message> MassStatus(VenueState state, string member, Message request)
    {
        var id = request.RequiredName(Tags.MassStatusReqID);
        var reports = state.WorkingOf(member, Requests.ScopeOf(request, Tags.MassStatusReqType))
            .Select(order => OrderMessages.StatusOf(order, state.Now)).ToList();
        return reports.DefaultIfEmpty(NoOrder(state, member, request).With(Tags.Text, "no working orders")).Select((report, number) =>
            report.With(Tags.MassStatusReqID, id).With(Tags.TotNumReports, reports.Count)
                .With(Tags.LastRptRequested, number >= reports.Count - 1));
    }

    private static Message NoOrder(VenueState state, string member, Message request)
    {
        var terms = new OrderTerms("", request.Name(Tags.Symbol) ?? "[N/A]", request.Choice(Tags.Side, FixCodes.Sides) ?? default, 0, null);
        return OrderMessages.StatusOf(new MemberOrder(0, member, terms) { Status = OrderStatus.Rejected }, state.Now)
            .With(Tags.OrdRejReason, OrdRejReason.UNKNOWN_ORDER);
    }

    private static (List<Message>, int) Positions(VenueState state, string member, Message request)
    {
        if (request.Text(Tags.PosReqType) != "0")
        {
            throw RequestFields.Wrong(Tags.PosReqType, "must be 0 (positions)");
        }

        var account = state.OwnAccount(member, request.Name(Tags.Account));
        return ([.. AccountMessages.Positions(state, member, account, request)], account?.Holdings.Count ?? 0);
    }

    private static Message Funds(VenueState state, string member, Message request) => AccountMessages.Funds(
        state.OwnAccount(member, request.Name(Tags.Account))
            ?? throw new BadRequestException("the member has no such account", BusinessRejectReason.UNKNOWN_ID),
        request.Name(Tags.CollInquiryID));
}
