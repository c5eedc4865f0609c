using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp.Trials;

/// <summary>A packet as the exchange sent it. Incremental packets are on <see cref="FeedLine.A"/>.</summary>
internal readonly record struct Sent(Timestamp Time, FeedLine Feed, byte[] Bytes);

/// <summary>
/// A seeded minute of one channel, as CME's documentation describes one: a currency's deep book, crude oil's trades with corrections and
/// whole and partial busts, events that share or span packets, halts, securities that come and go, resets with resent messages, restarts,
/// and the recovery feeds, whose snapshots may fall within a packet.
/// </summary>
internal sealed class TrialExchange
{
    public const int Seconds = 60;
    public const int Euro = 11, Crude = 12, Spread = 13;

    private static readonly TemplateFamily[] Families = [TemplateFamily.Exponent7, TemplateFamily.Exponent9, TemplateFamily.LongSizes];

    private static readonly InstrumentDefinition[] Definitions =
    [
        new(0, Euro, new Symbol("EUR/USD"), default, Price.Parse("0.00001")),
        new(1, Crude, new Symbol("CLM0"), default, Price.Parse("0.01")),
    ];

    private readonly Random _random;
    private readonly TemplateFamily _family;
    private readonly NaiveBook _book;
    private readonly PacketWriter _incremental, _definitions;
    private readonly PacketWriter[] _snapshots;
    private readonly List<TradeToSend> _trades = [];

    /// <summary>Snapshot packets that are made and not yet sent, for sides A and B.</summary>
    private readonly Queue<byte[]>[] _unsent = [[], []];
    private Timestamp _now = Start, _lastBookEvent;
    private uint _rptSeq;
    private int _spreads;

    public TrialExchange(Random random)
    {
        (_random, _family, _book) = (random, Families[random.Next(3)], new NaiveBook(Euro, 109_000, random));
        (_incremental, _definitions) = (Writer(FeedLine.A), Writer(FeedLine.Definitions));
        _snapshots = [.. _unsent.Select(queue => new PacketWriter(packet => queue.Enqueue(packet.ToArray())))];
        SendStartUpHeartbeats();
        Define(_incremental, loop: null);
        for (var second = 1; second <= Seconds; second++)
        {
            var meanGapNanos = random.Next(8) == 0 ? 400e6 : 40e6;
            while (_now < At(second * 1000))
            {
                Act();
                _now = _now.AddNanos(1000 + (long)(-Math.Log(1 - random.NextDouble()) * meanGapNanos));
            }

            _definitions.Sequence = 1;
            Define(_definitions, Definitions.Length);
            if (random.Next(40) == 0)
            {
                Interrupt();
            }
            else if (random.Next(20) == 0)
            {
                Halt();
            }
            else if (random.Next(20) == 0)
            {
                ReplaceSpread();
            }
        }

        Heartbeats();
    }

    public List<Sent> Packets { get; } = [];

    /// <summary>The top of the currency's book after each event that reached it, before the display factor.</summary>
    public List<(Timestamp Time, Price Bid, Price Ask)> Quotes { get; } = [];

    private PacketWriter Writer(FeedLine feed) => new(packet => Packets.Add(new Sent(_now, feed, packet.ToArray())));

    /// <summary>Until a recovery feed has data, it sends heartbeats.</summary>
    private void SendStartUpHeartbeats()
    {
        foreach (var feed in _snapshots.Append(_definitions))
        {
            feed.Heartbeat(_now);
            feed.Flush();
        }
    }

    /// <summary>One or more events in a packet, between any two of which a side may start a loop of snapshots.</summary>
    private void Act()
    {
        do
        {
            _now = _now.AddNanos(1000);
            if (_random.Next(3) == 0)
            {
                Trade();
            }
            else
            {
                MoveBook();
            }

            if (_random.Next(20) == 0)
            {
                StartLoop(_random.Next(2));
            }
        }
        while (_random.Next(4) == 0);

        _incremental.Flush();
        foreach (var (side, queue) in _unsent.Index().Where(each => each.Item.Count > 0 && _random.Next(3) == 0))
        {
            Packets.Add(new Sent(_now, side == 0 ? FeedLine.Snapshot : FeedLine.SnapshotB, queue.Dequeue()));
        }
    }

    private void Trade()
    {
        var action = _trades.Count == 0 ? EntryAction.New : _random.Next(30) switch { 0 => EntryAction.Delete, 1 => EntryAction.Change, _ => EntryAction.New };
        var (price, size) = (Price.FromDecimal(2000 + _random.Next(-9, 9)), _random.Next(1, 9));
        var earlier = _trades.ElementAtOrDefault(_trades.Count - 1 - _random.Next(Math.Min(_trades.Count, 9)));
        var trade = action switch
        {
            EntryAction.New => new TradeToSend(Crude, price, size, TradeId: (uint)_trades.Count + 1),
            EntryAction.Change => earlier with { Action = action, Price = price },
            _ => earlier with { Action = action, Size = Math.Min(size, earlier.Size) },
        };
        _trades.AddRange(action == EntryAction.New ? [trade] : []);
        _incremental.Trades(_family, _now, [trade]);
    }

    private void MoveBook()
    {
        var (parts, reachedTop) = (_random.Next(1, 4), false);
        for (var part = 1; part <= parts; part++)
        {
            if (part > 1 && _random.Next(4) == 0)
            {
                _incremental.Flush();
            }

            var entries = _book.Change();
            reachedTop |= entries.Exists(entry => entry.Level == 1 || entry.Action == EntryAction.DeleteFrom);
            _incremental.Book(_family, _now, Numbered(entries), endOfEvent: part == parts);
        }

        _lastBookEvent = _now;
        if (reachedTop)
        {
            Quotes.Add((_now, _book.Top.Bid, _book.Top.Ask));
        }
    }

    private LevelToSend[] Numbered(IEnumerable<LevelToSend> entries) => [.. entries.Select(entry => entry with { RptSeq = ++_rptSeq })];

    /// <summary>The snapshots name the packet being filled, which may yet take more events. Each goes in a packet of its own.</summary>
    private void StartLoop(int side)
    {
        var feed = _snapshots[side];
        (feed.Sequence, feed.SendingTime) = (1, _now);
        feed.Snapshot(_family, Start, _incremental.Sequence, books: 2, Crude, rptSeq: 0, []);
        feed.Flush();
        feed.Snapshot(_family, _lastBookEvent, _incremental.Sequence, books: 2, Euro, _rptSeq, [.. _book.Levels]);
        feed.Flush();
    }

    /// <summary>Crude stops, takes orders in a pre-open, and reopens with an auction, whose trade has no aggressor.</summary>
    private void Halt()
    {
        foreach (var status in new[] { TradingStatus.TradingHalt, TradingStatus.PreOpen, TradingStatus.ReadyToTrade })
        {
            _incremental.SecurityStatus(_family, _now, Crude, status);
            _incremental.Flush();
            _now = _now.AddNanos(status == TradingStatus.ReadyToTrade ? 1000 : _random.Next(1, 900) * Timestamp.NanosPerMillisecond);
        }

        Trade();
        _incremental.Flush();
    }

    /// <summary>In mid-week a security expires, and its id goes to a new one, which trades at once.</summary>
    private void ReplaceSpread()
    {
        InstrumentDefinition Numbered(int spread) => new(2, Spread, new Symbol($"CLM0-CLZ{spread}"), _now, Price.Parse("1"));
        _incremental.Definition(_family, _now, Channel, Numbered(_spreads), isDeletion: true);
        _incremental.Definition(_family, _now, Channel, Numbered(++_spreads));
        _incremental.Trades(_family, _now, [new(Spread, Price.FromDecimal(-3), Size: 1)]);
        _incremental.Flush();
    }

    private void Define(PacketWriter feed, int? loop)
    {
        foreach (var definition in Definitions)
        {
            feed.Definition(_family, _now, Channel, definition, loop);
        }

        feed.Flush();
    }

    /// <summary>A reset that keeps the sequence, a reset that starts or ends one, or a restart with or without heartbeats before it.</summary>
    private void Interrupt()
    {
        var kind = _random.Next(5);
        _rptSeq = 0;
        Array.ForEach(_unsent, queue => queue.Clear());
        if (kind == 3)
        {
            Heartbeats();
        }

        _now = _now.AddNanos(1000);
        _incremental.Sequence = kind is 1 or 3 or 4 ? 1 : _incremental.Sequence;
        if (kind <= 2)
        {
            _incremental.ChannelReset(_now, Channel);
            _incremental.Flush();
        }

        _now = _now.AddNanos(1000);
        _incremental.Sequence = kind == 2 ? 1 : _incremental.Sequence;
        Define(_incremental, loop: null);
        if (kind <= 2)
        {
            // A reset is followed by the books as they stand, and the last trade, all marked as resent.
            _incremental.Book(_family, _lastBookEvent = _now, Numbered(_book.Levels), isResent: true);
            _incremental.Trades(_family, _now, [.. _trades.TakeLast(1)], isResent: true);
            _incremental.Flush();
        }
        else
        {
            _book.Clear();
        }
    }

    private void Heartbeats()
    {
        for (var beat = 0; beat < 3; beat++)
        {
            _now = _now.AddNanos(200 * Timestamp.NanosPerMillisecond);
            _incremental.Heartbeat(_now);
            _incremental.Flush();
        }
    }
}
