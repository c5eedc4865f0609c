using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp.Trials;

/// <summary>A packet as the exchange sent it. Incremental packets are on <see cref="FeedLine.A"/>.</summary>
internal readonly record struct Sent(Timestamp Time, FeedLine Feed, byte[] Bytes);

/// <summary>
/// A seeded minute of one channel: a currency's deep book, crude oil's trades with busts and corrections, events that span packets,
/// resets and restarts, and the snapshot and definitions feeds.
/// </summary>
internal sealed class TrialExchange
{
    public const int Seconds = 60;
    public const int Euro = 11, Crude = 12;

    private static readonly TemplateFamily[] Families = [TemplateFamily.Exponent7, TemplateFamily.Exponent9, TemplateFamily.LongSizes];

    private static readonly InstrumentDefinition[] Definitions =
    [
        new(0, Euro, new Symbol("EUR/USD"), default, Price.Parse("0.00001")),
        new(1, Crude, new Symbol("CLM0"), default, Price.Parse("0.01")),
    ];

    private readonly Random _random;
    private readonly TemplateFamily _family;
    private readonly NaiveBook _book;
    private readonly PacketWriter _incremental, _snapshots, _definitions;
    private Timestamp _now = Start;
    private uint _tradeId;

    public TrialExchange(Random random)
    {
        (_random, _family, _book) = (random, Families[random.Next(3)], new NaiveBook(Euro, 109_000, random));
        (_incremental, _snapshots, _definitions) = (Writer(FeedLine.A), Writer(FeedLine.Snapshot), Writer(FeedLine.Definitions));
        Define(_incremental, loop: null);
        for (var second = 1; second <= Seconds; second++)
        {
            var meanGapNanos = random.Next(8) == 0 ? 400e6 : 40e6;
            while (_now < At(second * 1000))
            {
                Act();
                _now = _now.AddNanos(1000 + (long)(-Math.Log(1 - random.NextDouble()) * meanGapNanos));
            }

            SendLoops();
            if (random.Next(40) == 0)
            {
                Interrupt();
            }
        }

        Heartbeats();
    }

    public List<Sent> Packets { get; } = [];

    /// <summary>The top of the currency's book after each event that reached it, before the display factor.</summary>
    public List<(Timestamp Time, Price Bid, Price Ask)> Quotes { get; } = [];

    private PacketWriter Writer(FeedLine feed) => new(packet => Packets.Add(new Sent(_now, feed, packet.ToArray())));

    private void Act()
    {
        if (_random.Next(3) == 0)
        {
            Trade();
        }
        else
        {
            MoveBook();
        }

        _incremental.Flush();
    }

    private void Trade()
    {
        var action = _random.Next(30) switch { 0 => EntryAction.Delete, 1 => EntryAction.Change, _ => EntryAction.New };
        var id = action == EntryAction.New ? ++_tradeId : _tradeId - Math.Min(_tradeId, (uint)_random.Next(9));
        _incremental.Trades(_family, _now, [new(Crude, Price.FromDecimal(2000 + _random.Next(-9, 9)), _random.Next(1, 9), action, id)]);
    }

    private void MoveBook()
    {
        var (parts, reachedTop) = (_random.Next(1, 4), false);
        for (var part = 1; part <= parts; part++)
        {
            var entries = _book.Change();
            reachedTop |= entries.Exists(entry => entry.Level == 1 || entry.Action == EntryAction.DeleteFrom);
            _incremental.Book(_family, _now, [.. entries], endOfEvent: part == parts);
            if (_random.Next(4) == 0)
            {
                _incremental.Flush();
            }
        }

        if (reachedTop)
        {
            Quotes.Add((_now, _book.Top.Bid, _book.Top.Ask));
        }
    }

    private void SendLoops()
    {
        (_snapshots.Sequence, _definitions.Sequence) = (1, 1);
        _snapshots.Snapshot(_family, _now, _incremental.Sequence - 1, books: 1, Euro, rptSeq: 0, [.. _book.Levels]);
        _snapshots.Flush();
        Define(_definitions, Definitions.Length);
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
        _book.Clear();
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
