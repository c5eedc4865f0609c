using QuickFix;
using QuickFix.Fields;
using Touchline.Engine;
using Touchline.Gateway.Fix;
using Touchline.Market;
using Price = Touchline.Market.Price;

namespace Touchline.Gateway.Simulation;

/// <summary>What the simulated members do: the makers quote around the index, and the others buy and sell at random.</summary>
/// <param name="send">Sends a member's message.</param>
internal sealed class Strategies(Action<string, Message> send)
{
    public const int QuoteSize = 5, WidestSpread = 6;

    private const int OrdersEachTurn = 3, ReachTicks = 8;

    private readonly Random _random = new(1);
    private readonly Dictionary<string, Bracket> _brackets = [];
    private readonly Dictionary<string, Price> _indices = [];
    private long _messages;

    public void Observe(in EngineEvent engineEvent)
    {
        if (engineEvent.Type == Engine.EventType.Index)
        {
            _indices[engineEvent.Underlying.ToString()] = engineEvent.Value;
        }
    }

    /// <summary>Learns from security lists and statuses which brackets are open.</summary>
    public void Observe(Message message)
    {
        foreach (var entry in message.Groups(Tags.NoRelatedSym))
        {
            Learn(entry, isOpen: entry.Text(Tags.Text) == "open");
        }

        if (message.Text(Tags.SecurityTradingStatus) is { } status)
        {
            Learn(message, isOpen: status == $"{FixCodes.StatusOf(Venue.Phase.Open)}");
        }
    }

    public void Act()
    {
        var open = _brackets.Values.Where(bracket => _indices.ContainsKey(bracket.Underlying)).ToArray();
        if (open.Length == 0)
        {
            return;
        }

        foreach (var (rank, maker) in SimulatedMembers.Makers.Index())
        {
            send(maker, Quote(open, halfSpread: (WidestSpread / 2) - rank));
        }

        for (var order = 0; order < OrdersEachTurn; order++)
        {
            var account = _random.GetItems<string>([.. SimulatedMembers.Traders, .. SimulatedMembers.Customers], 1)[0];
            var isCustomer = SimulatedMembers.Customers.Contains(account);
            send(isCustomer ? SimulatedMembers.Broker : account, Order(open[_random.Next(open.Length)], account));
        }
    }

    private void Learn(FieldMap fields, bool isOpen)
    {
        var name = fields.GetString(Tags.Symbol);
        _brackets.Remove(name);
        if (isOpen && fields.Text(Tags.SecuritySubType) == Words<ContractKind>.Of(ContractKind.TouchBracket))
        {
            var terms = fields.Groups(Tags.NoInstrAttrib).Select(each => each.GetString(Tags.InstrAttribValue).Split('='))
                .ToDictionary(pair => pair[0], pair => pair[1]);
            var underlying = fields.Groups(Tags.NoUnderlyings).Single().GetString(Tags.UnderlyingSymbol);
            _brackets[name] =
                new Bracket(name, underlying, Price.Parse(terms["tick"]), Price.Parse(terms["floor"]), Price.Parse(terms["ceiling"]));
        }
    }

    private Message Quote(Bracket[] brackets, int halfSpread)
    {
        var entries = brackets.Select(bracket => FixMessages
            .Entry(Tags.NoQuoteEntries, Tags.QuoteEntryID, Tags.Symbol, Tags.BidPx, Tags.OfferPx, Tags.BidSize, Tags.OfferSize)
            .With(Tags.QuoteEntryID, bracket.Name)
            .With(Tags.Symbol, bracket.Name)
            .With(Tags.BidPx, Near(bracket, -halfSpread))
            .With(Tags.OfferPx, Near(bracket, halfSpread))
            .With(Tags.BidSize, QuoteSize)
            .With(Tags.OfferSize, QuoteSize));
        return FixMessages.Of("i").With(Tags.QuoteID, ++_messages).With(FixMessages.PostOnlyTag, "A").With(
            FixMessages.Entry(Tags.NoQuoteSets, Tags.QuoteSetID, Tags.TotNoQuoteEntries, Tags.NoQuoteEntries)
                .With(Tags.QuoteSetID, 1).With(Tags.TotNoQuoteEntries, brackets.Length).With(entries));
    }

    private Message Order(Bracket bracket, string account)
    {
        var buys = _random.Next(2) == 0;
        return FixMessages.Of("D")
            .With(Tags.ClOrdID, ++_messages)
            .With(Tags.Account, account)
            .With(AccountMessages.Party(account, PartyRole.ORDER_ORIGINATION_TRADER))
            .With(Tags.Symbol, bracket.Name)
            .With(Tags.Side, buys ? 1 : 2)
            .With(Tags.OrdType, 2)
            .With(Tags.TimeInForce, 3)
            .With(Tags.OrderQty, _random.Next(1, 4))
            .With(Tags.Price, Near(bracket, buys ? ReachTicks : -ReachTicks))
            .With(Tags.TransactTime, Timestamp.From(DateTimeOffset.UtcNow));
    }

    /// <summary>The price some ticks from the index, kept inside the bracket.</summary>
    private Price Near(Bracket bracket, int ticks)
    {
        var tick = bracket.Tick.Nanos;
        return new Price(Math.Clamp(
            ((_indices[bracket.Underlying].Nanos / tick) + ticks) * tick, bracket.Floor.Nanos + tick, bracket.Ceiling.Nanos - tick));
    }

    private sealed record Bracket(string Name, string Underlying, Price Tick, Price Floor, Price Ceiling);
}
