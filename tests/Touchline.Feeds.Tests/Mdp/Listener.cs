using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Mdp;

/// <summary>A feed handler with a clock that the test sets, and the inputs that it has emitted.</summary>
internal sealed class Listener(FeedSettings? settings = null)
{
    private readonly Dictionary<int, Symbol> _symbols = [];
    private Sink _sink = new([]);
    private int _told;

    /// <summary>The feed's clock, a wait of 50 ms, and small tables.</summary>
    public static FeedSettings Usual { get; } = new() { Clock = FeedClock.Feed, GapDistance = 64, ReplayBacklog = 64, MaxInstruments = 64 };

    public FeedHandler Handler { get; } = new(settings ?? Usual);

    public List<Input> Inputs => _sink.Inputs;

    public Timestamp Now { get; set; } = Packets.Start;

    public long this[FeedCounter counter] => Handler.Counters[counter];

    public Listener A(params byte[][] packets) => Hear(FeedLine.A, packets);

    public Listener B(params byte[][] packets) => Hear(FeedLine.B, packets);

    public Listener Hear(FeedLine line, params byte[][] packets) => Hear(Packets.Channel, line, packets);

    public Listener Hear(ushort channel, FeedLine line, params byte[][] packets)
    {
        foreach (var packet in packets)
        {
            Handler.OnDatagram(channel, line, packet, Now, ref _sink);
        }

        return this;
    }

    /// <summary>Gives a datagram that lies within a larger buffer, so that a read past its end shows.</summary>
    public void HearWithin(byte filler, FeedLine line, byte[] datagram, Timestamp now)
    {
        const int Margin = 256;
        Span<byte> buffer = stackalloc byte[datagram.Length + Margin];
        buffer.Fill(filler);
        datagram.CopyTo(buffer);
        Now = now;
        Handler.OnDatagram(Packets.Channel, line, buffer[..^Margin], now, ref _sink);
        Wait(0);
    }

    public Listener Wait(double milliseconds)
    {
        Now = Now.AddNanos((long)(milliseconds * 1e6));
        Handler.Poll(Now, ref _sink);
        return this;
    }

    public Listener Drain()
    {
        Handler.Drain(ref _sink);
        return this;
    }

    /// <summary>A new process that carries on from all that this one emitted.</summary>
    public Listener Restarted()
    {
        var next = new Listener(settings) { Now = Now };
        Inputs.ForEach(input => next.Handler.Restore(input));
        return next;
    }

    /// <summary>What has come since the last call, in short: a trade is its price, a quote is <c>bid/ask</c>, and times are milliseconds.</summary>
    public string News(bool clocks = false, bool names = false)
    {
        var news = Inputs[_told..].Select(input => Tell(input, clocks, names)).OfType<string>().ToList();
        _told = Inputs.Count;
        return string.Join(", ", news);
    }

    private static long Milliseconds(Timestamp time) => (time - Packets.Start) / Timestamp.NanosPerMillisecond;

    private string? Tell(Input input, bool clocks, bool names)
    {
        var tick = input.Tick;
        var name = names && input.Kind == InputKind.Tick ? $"{_symbols.GetValueOrDefault(tick.Instrument)} " : "";
        switch (input.Kind)
        {
            case InputKind.Definition:
                _symbols[input.Definition.Instrument] = input.Definition.Symbol;
                return names ? $"#{input.Definition.Instrument} is {input.Definition.Symbol}" : null;
            case InputKind.Tick:
                return name + tick.Kind switch
                {
                    TickKind.Quote => $"{tick.Bid}/{tick.Ask}",
                    TickKind.Trade => tick.Size == 1 ? $"{tick.Price}" : $"{tick.Price}x{tick.Size}",
                    _ => $"{Words<TickKind>.Of(tick.Kind)} of {tick.TradeId} at {tick.Price}",
                };
            case InputKind.Gap:
                var whose = input.GapInstrument == Input.AllInstruments ? "" : $"#{input.GapInstrument} ";
                return $"flag {whose}{(input.QuotesOnly ? "quotes " : "")}{Milliseconds(input.Time)}-{Milliseconds(input.Until)}";
            case InputKind.Health:
                return Words<FeedHealth>.Of(input.Health) + (input.Packets == 0 ? "" : $" {input.Sequence}+{input.Packets}");
            default:
                return clocks && input.Kind == InputKind.Clock ? $"clock {Milliseconds(input.Time)}" : null;
        }
    }

    private readonly record struct Sink(List<Input> Inputs) : IInputSink
    {
        public void Accept(in Input input) => Inputs.Add(input);
    }
}
