using System.Buffers.Binary;
using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Offline.Audits;

namespace Touchline.Cli.Tests.Control;

/// <summary>
/// Ten seeded minutes of one pair, sent as packets to a feed handler, an engine and a journal on a simulated clock. On the way come
/// corrupt timestamps, wild prices, lost packets, dead lines, stops, kills, damaged segments and changes of rules.
/// </summary>
internal sealed class FaultySession
{
    private const long Second = Timestamp.NanosPerSecond;
    private const int SendingTimeOffset = 4, TransactTimeOffset = 22;

    /// <summary>Narrow brackets and short series, so that much is decided in a few minutes.</summary>
    private const string Catalog = """
        relist = true
        hours = { zone = "UTC", day-starts = "22:00", day-ends = "21:00" }
        holidays = {}
        futures-holidays = {}
        template = {}

        [underlying."EUR/USD"]
        unit = 0.0001
        tick = 1
        multiplier = 10_000
        index = { sample = "midpoint", seconds = 10, samples = 10, cut-percent = 30, decimals = 5 }
        doubt.jump = 100
        series.wide = { opens = "13:00", closes = "14:09", brackets = 12 }
        series.narrow = { closes = { first = "14:03", last = "14:09", minutes-apart = 3 }, minutes-open = 3, brackets = 3 }
        series.spreads = { closes = { first = "14:01", last = "14:09", minutes-apart = 1 }, minutes-open = 2, three = 40, grid = 10 }
        series.binaries = { closes = { first = "14:02", last = "14:08", minutes-apart = 2 }, minutes-open = 2, ladder = 2, rungs = 2 }
        """;

    private static readonly Timestamp Start = Timestamp.Parse("2020-09-22T14:00:00Z");

    private static readonly string[] RuleChanges =
    [
        "",
        "underlying.'EUR/USD'.doubt = { gap-seconds = 2, gap-distance = 10 }",
        "underlying.'EUR/USD'.index.cut-percent = 10",
        "underlying.'EUR/USD' = { multiplier = 1_000, series.narrow.brackets = 4 }",
        "holidays.storm = 2020-09-23\nunderlying.'GBP/USD'.like = 'EUR/USD'",
    ];

    private readonly Random _random;
    private readonly JournalSettings _settings;
    private readonly FeedSettings _feed;
    private EngineSetup _setup;
    private EngineJournal? _journal;
    private FeedHandler? _handler;
    private Timestamp _now = Start, _deadUntil, _downUntil;

    public FaultySession(int seed, string folder, DoubtPolicy policy)
    {
        _random = new Random(seed);
        _settings = new JournalSettings(folder) { SegmentBytes = 128 << 10, BufferBytes = JournalSettings.MinBufferBytes, Sync = JournalSync.Never };
        _feed = new FeedSettings { Clock = _random.Next(3) == 0 ? FeedClock.System : FeedClock.Feed, MaxInstruments = 16, GapDistance = 64 };
        _setup = Setup(new EngineOptions { Live = true, OnDoubt = policy, WindowCapacity = 4096 });
        Recording = [new Input(new InstrumentDefinition(0, new Symbol("EUR/USD"))), .. Quotes()];
    }

    /// <summary>The ticks as the market made them.</summary>
    public List<Input> Recording { get; }

    public FeedClock Clock => _feed.Clock;

    /// <summary>How often each kind of fault has come.</summary>
    public Dictionary<string, int> Faults { get; } = [];

    /// <summary>Plays the session. Under hold it ends by settling from an audit against the whole recording.</summary>
    public void Play()
    {
        try
        {
            var (encoder, wild) = (new MdpEncoder(packet => Deliver(packet.ToArray())), 0);
            foreach (var input in Recording)
            {
                if (input.Kind == InputKind.Tick)
                {
                    RunUntil(input.Time);
                    wild = wild > 0 ? wild - 1 : Happens("wild prices", 0.7) ? _random.Next(1, 20) : 0;
                    Interrupt();
                }

                var shift = new Price(wild == 0 ? 0 : _random.Next(2) == 0 ? 9 * input.Tick.Bid.Nanos : -20_000_000);
                encoder.Accept(wild == 0 ? input : new Input(input.Tick with { Price = input.Tick.Bid + shift, Ask = input.Tick.Ask + shift }));
                encoder.Flush();
            }

            SettleFromAudit();
        }
        finally
        {
            _journal?.Dispose();
        }
    }

    public Audit Audit() => new(_settings.Folder, _ => new ListedInputs(Recording), _ => { });

    private EngineSetup Setup(EngineOptions options) => new(new RulesText(Catalog, _random.GetItems(RuleChanges, 1)[0], "rules"), asOf: null, options);

    private IEnumerable<Input> Quotes()
    {
        var (bid, drift) = (110_000L, 0);
        for (var time = Start.AddNanos(1); time < Start.AddNanos(600 * Second); time = time.AddNanos(1 + _random.NextInt64(Second * 7 / 10)))
        {
            drift = _random.Next(60) == 0 ? _random.Next(-3, 4) : drift;
            bid += _random.Next(-4, 5) + drift;
            yield return new Input(Tick.Quote(time, 0, new Price(bid * 10_000), new Price((bid + 10) * 10_000)));
        }
    }

    /// <summary>Whether a fault comes now, given how often it does in a session. The first seconds and the last minutes have none.</summary>
    private bool Happens(string fault, double times)
    {
        var happens = _journal is not null && _now - Start is > 5 * Second and < 480 * Second && _random.NextDouble() < times / 1400;
        Faults[fault] = Faults.GetValueOrDefault(fault) + (happens ? 1 : 0);
        return happens;
    }

    private Timestamp After(int leastSeconds, int mostSeconds) =>
        Timestamp.Min(_now.AddNanos(_random.Next(leastSeconds, mostSeconds) * Second), Start.AddNanos(560 * Second));

    private void Interrupt()
    {
        _deadUntil = Happens("dead lines", 0.5) ? After(2, 90) : _deadUntil;
        if (Happens("rule changes", 1))
        {
            _setup = Setup(_setup.Options);
            _journal!.Engine.Prepare(_setup);
            _journal.Decide(_setup.AsDecision("tester", "a test", _now));
        }

        if (_feed.Clock == FeedClock.Feed && Happens("audits under way", 0.5))
        {
            SettleFromAudit();
        }

        if (Happens("outages", 0.8))
        {
            GoDown(damages: false);
        }
        else if (Happens("damaged journals", 0.4))
        {
            GoDown(damages: true);
        }
    }

    private void GoDown(bool damages)
    {
        if (!damages && _random.Next(2) == 0)
        {
            _journal!.Abort();
        }

        _journal!.Dispose();
        (_journal, _handler, _downUntil) = (null, null, After(0, 200));
        _setup = _random.Next(3) == 0 ? Setup(_setup.Options) : _setup;
        if (damages)
        {
            Damage();
            Assert.Throws<InputException>(() => EngineJournal.Open(_settings, _setup, _ => { }).Dispose());
            Assert.NotEmpty(LogRepair.Salvage(_settings.Folder, EngineRecords.Content));
        }
    }

    /// <summary>Cuts the newest segment short, somewhere in its last thirty records.</summary>
    private void Damage()
    {
        using var reader = new LogReader(_settings.Folder, EngineRecords.Content);
        var places = new List<LogPosition>();
        while (reader.TryRead(out var record))
        {
            places.Add(record.Position);
        }

        var cut = _random.GetItems(places.Where(place => place.Segment == places[^1].Segment).TakeLast(30).ToArray(), 1)[0];
        using var segment = File.OpenWrite(reader.Folder.PathOf(cut.Segment));
        segment.SetLength(cut.Offset + _random.Next(8));
    }

    private void SettleFromAudit()
    {
        if (_setup.Options.OnDoubt == DoubtPolicy.Hold)
        {
            Audit().Decisions("tester", "an audit", _now).ToList().ForEach(_journal!.Decide);
        }
    }

    private void RunUntil(Timestamp end)
    {
        var sink = new Sink(this);
        do
        {
            _now = Timestamp.Max(_now, Timestamp.Min(_handler?.NextDeadline ?? end, end));
            if (_journal is null && _now >= _downUntil)
            {
                (_journal, _handler) = (EngineJournal.Open(_settings, _setup, _ => { }), new FeedHandler(_feed));
                var restorer = new Restorer(_handler);
                _journal.RestoreFeed(ref restorer);
            }

            _handler?.Poll(_now, ref sink);
            _journal?.Commit();
        }
        while (_now < end);
    }

    private void Deliver(byte[] packet)
    {
        if (Happens("corrupt timestamps", 1))
        {
            var field = packet.AsSpan(_random.Next(2) == 0 ? SendingTimeOffset : TransactTimeOffset);
            BinaryPrimitives.WriteInt64LittleEndian(
                field, BinaryPrimitives.ReadInt64LittleEndian(field) + (_random.GetItems([45, 3_600, 86_400], 1)[0] * Second));
        }

        var sink = new Sink(this);
        if (_now >= _deadUntil && !Happens("lost packets", 1))
        {
            _handler?.OnDatagram(channel: 0, FeedLine.A, packet, _now, ref sink);
            _journal?.Commit();
        }
    }

    private readonly struct Sink(FaultySession session) : IInputSink, IEventSink
    {
        public void Accept(in Input input)
        {
            var events = this;
            session._journal!.Record(input);
            session._journal.Engine.Apply(input, ref events);
        }

        public void Accept(in EngineEvent engineEvent) => session._journal!.Record(engineEvent);
    }

    private readonly struct Restorer(FeedHandler handler) : IInputSink
    {
        public void Accept(in Input input) => handler.Restore(input);
    }
}
