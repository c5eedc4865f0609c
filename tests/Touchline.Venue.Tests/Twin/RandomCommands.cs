using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;

namespace Touchline.Venue.Tests;

/// <summary>Sends the same seeded commands, a few of them faulty, to a trading system and to its naive twin.</summary>
internal sealed class RandomCommands(int seed, Exchange exchange, NaiveVenue twin)
{
    public const int Accounts = 6, Books = 3;

    /// <summary>Prices run from this many ticks below zero to as many above.</summary>
    public const int Reach = 12;

    public static readonly Price Tick = Price.Parse("0.25");
    public static readonly DateOnly Today = new(2019, 11, 5);

    private readonly Random _random = new(seed);
    private long _lastId;

    public void SendNext(TradingSystem system)
    {
        twin.Now = twin.Now.AddNanos(_random.Next(200) * Timestamp.NanosPerMillisecond);
        system.Phases.Advance(twin.Now);
        switch (_random.Next(100))
        {
            case < 52:
                var order = NewOrder();
                system.Submit(order);
                twin.Submit(order);
                break;
            case < 66:
                var quote = Rarely()
                    ? NewOrder() : Plain() with { Type = exchange == Exchange.Nadex ? OrderType.PostOnlyAdjust : OrderType.Limit };
                system.Quotes.Enter([quote]);
                twin.Quote(quote);
                break;
            case < 78:
                var target = Working();
                system.Cancel(target.Id, target.Account);
                twin.Cancel(target.Id, target.Account);
                break;
            case < 93:
                var changed = Changed(Working());
                system.Replace(changed);
                twin.Replace(changed);
                break;
            default:
                Operate(system);
                break;
        }
    }

    private void Operate(TradingSystem system)
    {
        var (book, account) = (system.Books.Find(_random.Next(Books))!, _random.Next(Accounts));
        var phase = book.Phase switch
        {
            Phase.Open => _random.Next(3) > 0 ? Phase.Open : Pick(Phase.Halted, Phase.PostClose, Phase.PreOpen),
            Phase.PreOpen => Rarely() ? Pick(Phase.Halted, Phase.PostClose) : Phase.Open,
            _ => exchange == Exchange.Nadex || Rarely() ? Phase.Open : Phase.PreOpen,
        };
        system.Phases.SetPhase(book, phase);
        twin.SetPhase(book.Number, phase);
        if (Rarely())
        {
            system.MassCancel(new OrderFilter(account));
            twin.Kill(account);
        }
    }

    private OrderRequest Plain()
    {
        var side = Pick(Side.Buy, Side.Sell);
        return new()
        {
            Id = Rarely() ? Working().Id : ++_lastId << (seed % 3 * 17),
            Account = _random.Next(Accounts),
            Book = _random.Next(Rarely() ? Books + 1 : Books),
            Side = side,
            Price = PriceFor(side),
            Quantity = Rarely() ? _random.Next(-1, 60) : _random.Next(1, 20),
            Trader = Rarely() ? 0 : 1,
            Cti = 4,
            Origin = Origin.Segregated,
        };
    }

    private OrderRequest NewOrder()
    {
        var order = Plain();
        order.Type = Rarely() ? Pick(Enum.GetValues<OrderType>())
            : _random.Next(2) == 0 ? OrderType.Limit
            : exchange == Exchange.Nadex ? Pick(OrderType.PostOnlyReject, OrderType.PostOnlyAdjust)
            : Pick(OrderType.Limit, OrderType.Market, OrderType.MarketToLimit, OrderType.Stop, OrderType.StopLimit);
        order.Price = order.NeedsPrice != Rarely() ? order.Price : Price.None;
        order.StopPrice = order.IsStop != Rarely() ? PriceFor(order.Side.Opposite()) : Price.None;
        order.TimeInForce = order.Type == OrderType.Market && !Rarely() ? Pick(TimeInForce.Ioc, TimeInForce.Fok)
            : _random.Next(3) == 0 ? Pick(Enum.GetValues<TimeInForce>())
            : TimeInForce.Day;
        order.GoodTill = Today.AddDays(_random.Next(-1, 3));
        order.Display = _random.Next(exchange == Exchange.Nfx ? 5 : 100) == 0 ? _random.Next(1, 6) : 0;
        return order;
    }

    private OrderRequest Changed(OrderRequest order) => _random.Next(12) switch
    {
        < 4 => order with { Quantity = _random.Next(20) },
        < 8 => order with { Price = PriceFor(order.Side) },
        8 => order with { StopPrice = order.IsStop ? PriceFor(order.Side) : Price.None },
        9 => order with { TimeInForce = Pick(Enum.GetValues<TimeInForce>()) },
        10 => order with { Display = _random.Next(4) },
        _ => NewOrder() with { Id = order.Id, Account = order.Account, Book = order.Book },
    };

    private OrderRequest Working() =>
        twin.Orders.Count == 0 ? new() { Id = -1 }
        : twin.Orders[_random.Next(twin.Orders.Count)].Terms is var order && Rarely() ? order with { Account = _random.Next(Accounts) }
        : order;

    private Price PriceFor(Side side) => !Rarely()
        ? Tick * (_random.Next(-3, 7) * (side == Side.Buy ? -1 : 1))
        : (Tick * _random.Next(-Reach - 1, Reach + 2)) + new Price(_random.Next(8) / 7);

    private bool Rarely() => _random.Next(30) == 0;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];
}
