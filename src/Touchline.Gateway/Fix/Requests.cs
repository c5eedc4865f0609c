using QuickFix;
using QuickFix.Fields;
using Touchline.Gateway.Sequence;
using Touchline.Venue;
using Side = Touchline.Venue.Side;

namespace Touchline.Gateway.Fix;

/// <summary>Turns members' messages into commands.</summary>
internal static class Requests
{
    public const int MostQuoteEntries = 1000;

    private const string ParticipateDoNotInitiate = "6";

    /// <summary>Instructions that would change what an order does, and so must not be ignored.</summary>
    private static readonly int[] Unsupported =
    [
        Tags.MinQty, Tags.ExpireTime, Tags.EffectiveTime, Tags.MaxShow, Tags.PegOffsetValue, Tags.DiscretionInst, Tags.ValidUntilTime,
        Tags.QuoteSetValidUntilTime,
    ];

    private static readonly (string, byte)[] Ctis = [("1", 1), ("2", 2), ("3", 3), ("4", 4)];

    /// <summary>Null for a message that is no command.</summary>
    /// <exception cref="BadRequestException">It cannot be used.</exception>
    public static MemberCommand? CommandOf(string member, Message message) => message.Header.GetString(Tags.MsgType) switch
    {
        "D" => new NewOrder(member, TermsOf(message)),
        "F" => new CancelOrder(
            member, message.RequiredName(Tags.ClOrdID), message.RequiredName(Tags.OrigClOrdID),
            new(OrderIdOf(message), message.Name(Tags.Symbol), message.Choice(Tags.Side, FixCodes.Sides))),
        "G" => new ReplaceOrder(member, message.RequiredName(Tags.OrigClOrdID), TermsOf(message), new(OrderIdOf(message))),
        "q" => new MassCancel(member, message.RequiredName(Tags.ClOrdID), ScopeOf(message, Tags.MassCancelRequestType)),
        "i" => new MassQuote(member, message.RequiredName(Tags.QuoteID), SidesOf(message)),
        "Z" => new MassCancel(member, message.RequiredName(Tags.QuoteID), QuotesOf(message)),
        "c" => new DefineCombination(member, message.RequiredName(Tags.SecurityReqID), CombinationOf(message)),
        "AE" => TradeMessages.CommandOf(member, message),
        _ => null,
    };

    /// <summary>The orders that a mass cancel or a mass status request means.</summary>
    public static OrderScope ScopeOf(Message message, int typeTag)
    {
        var scope = new OrderScope { Side = message.Choice(Tags.Side, FixCodes.Sides), Account = message.Name(Tags.Account) };
        return message.Text(typeTag) switch
        {
            "1" => scope with { Contracts = [message.RequiredName(Tags.Symbol)] },
            "2" => scope with { Underlying = message.RequiredName(Tags.UnderlyingSymbol) },
            "7" => scope,
            _ => throw RequestFields.Wrong(typeTag, "must be 1 (a contract), 2 (an underlying) or 7 (all)"),
        };
    }

    public static int CountQuoteEntries(Message message) =>
        message.Groups(Tags.NoQuoteSets).Sum(set => set.GroupCount(Tags.NoQuoteEntries));

    private static string CombinationOf(Message message)
    {
        try
        {
            return message.Text(Tags.SecurityRequestType) == "1" && NfxProducts.Parse(message.RequiredName(Tags.Symbol)) is { Strategy: not null } product
                ? product.Name
                : throw RequestFields.Wrong(Tags.SecurityRequestType, "must be 1, with a combination or a book at settlement as Symbol");
        }
        catch (FormatException misspelt)
        {
            throw new BadRequestException(misspelt.Message, BusinessRejectReason.UNKNOWN_SECURITY);
        }
    }

    private static string? OrderIdOf(Message message) => message.Name(Tags.OrderID) is { } id and not OrderMessages.NoOrderId ? id : null;

    private static OrderTerms TermsOf(Message message)
    {
        RefuseUnsupported(message);
        return new OrderTerms(
            message.RequiredName(Tags.ClOrdID),
            message.RequiredName(Tags.Symbol),
            message.Choice(Tags.Side, FixCodes.Sides) ?? throw RequestFields.Missing(Tags.Side),
            message.Quantity(Tags.OrderQty) ?? throw RequestFields.Missing(Tags.OrderQty),
            message.Price(Tags.Price))
        {
            Account = message.Name(Tags.Account),
            User = UserOf(message),
            Type = TypeOf(message, message.Choice(Tags.OrdType, FixCodes.Types) ?? OrderType.Limit),
            TimeInForce = message.Choice(Tags.TimeInForce, FixCodes.TimesInForce) ?? default,
            StopPrice = message.Price(Tags.StopPx),
            Display = message.Quantity(Tags.MaxFloor) ?? 0,
            GoodTill = message.Date(Tags.ExpireDate),
            Cti = message.Choice(Tags.CustOrderCapacity, Ctis),
        };
    }

    private static OrderType TypeOf(Message message, OrderType plain)
    {
        var postOnly = message.Text(Tags.ExecInst) switch
        {
            null => message.Choice(FixMessages.PostOnlyTag, FixCodes.PostOnly),
            ParticipateDoNotInitiate => message.Choice(FixMessages.PostOnlyTag, FixCodes.PostOnly) ?? OrderType.PostOnlyReject,
            _ => throw RequestFields.Wrong(Tags.ExecInst, "may only be 6 (post-only)"),
        };
        return postOnly is null || plain == OrderType.Limit
            ? postOnly ?? plain
            : throw RequestFields.Wrong(Tags.OrdType, "must be 2 in a post-only order");
    }

    /// <summary>The originating or executing trader among the parties, or else SenderSubID.</summary>
    private static string? UserOf(Message message) =>
        message.Groups(Tags.NoPartyIDs).FirstOrDefault(party => party.Text(Tags.PartyRole) is "11" or "12")?.Name(Tags.PartyID)
        ?? message.Header.Name(Tags.SenderSubID);

    private static List<OrderTerms> SidesOf(Message message)
    {
        if (CountQuoteEntries(message) is 0 or > MostQuoteEntries)
        {
            throw new BadRequestException($"a mass quote has from 1 to {MostQuoteEntries} entries");
        }

        List<OrderTerms> sides = [];
        foreach (var set in message.Groups(Tags.NoQuoteSets))
        {
            RefuseUnsupported(set);
            foreach (var entry in set.Groups(Tags.NoQuoteEntries))
            {
                RefuseUnsupported(entry);
                sides.AddRange(SideOf(message, entry, Side.Buy, (Tags.BidPx, Tags.BidSize, Tags.DefBidSize)));
                sides.AddRange(SideOf(message, entry, Side.Sell, (Tags.OfferPx, Tags.OfferSize, Tags.DefOfferSize)));
            }
        }

        return sides;
    }

    /// <summary>A side that the entry does not mention stays as it is.</summary>
    private static IEnumerable<OrderTerms> SideOf(Message message, Group entry, Side side, (int Price, int Size, int DefaultSize) tags)
    {
        if (entry.IsSetField(tags.Price) || entry.IsSetField(tags.Size))
        {
            var size = entry.Quantity(tags.Size) ?? message.Quantity(tags.DefaultSize) ?? throw RequestFields.Missing(tags.Size);
            yield return new OrderTerms(
                entry.RequiredName(Tags.QuoteEntryID), entry.RequiredName(Tags.Symbol), side, size, entry.Price(tags.Price))
            {
                Account = message.Name(Tags.Account),
                User = UserOf(message),
                Type = TypeOf(message, OrderType.Limit),
            };
        }
    }

    private static OrderScope QuotesOf(Message message)
    {
        var scope = new OrderScope { QuotesOnly = true, Account = message.Name(Tags.Account) };
        return message.Text(Tags.QuoteCancelType) switch
        {
            "1" => scope with { Contracts = [.. message.Groups(Tags.NoQuoteEntries).Select(entry => entry.RequiredName(Tags.Symbol))] },
            "4" => scope,
            _ => throw RequestFields.Wrong(Tags.QuoteCancelType, "must be 1 (the contracts named) or 4 (all)"),
        };
    }

    private static void RefuseUnsupported(FieldMap fields)
    {
        if (Array.Find(Unsupported, fields.IsSetField) is not 0 and var tag)
        {
            throw RequestFields.Wrong(tag, "is not supported");
        }
    }
}
