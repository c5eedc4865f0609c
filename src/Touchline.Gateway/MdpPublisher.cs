using Touchline.Feeds.Mdp.Encode;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Platform.Network;
using Touchline.Venue;

namespace Touchline.Gateway;

/// <summary>The venue's trades, and the best bid and offer of each book, as one MDP 3.0 channel. Nothing in it names a member.</summary>
internal sealed class MdpPublisher : IDisposable
{
    /// <summary>A tenth of the books are sent afresh each second, for receivers that joined late or lost a packet.</summary>
    private const int RefreshSeconds = 10;

    /// <summary>Packet numbers have 32 bits. Past this they start again, as an exchange's do each week.</summary>
    private const uint LastPacket = 4_000_000_000;

    private readonly Sequencer _sequencer;
    private readonly Action<string> _notify;
    private readonly UdpSender _sender;
    private readonly MdpEncoder _encoder;
    private readonly List<byte[]> _held = [];
    private readonly Dictionary<int, Shown> _shown = [];
    private long _seconds;

    public MdpPublisher(MarketDataSettings settings, Sequencer sequencer, Action<string> notify)
    {
        (_sequencer, _notify, _sender) = (sequencer, notify, new UdpSender(settings.To, settings.Interface));
        _encoder = new MdpEncoder(packet => _held.Add(packet.ToArray()), channel: settings.Channel);
    }

    /// <summary>Empties the receivers' books, and shows every book as it stands.</summary>
    public void Start()
    {
        _encoder.Packets.Sequence = _sequencer.NextPacket;
        _encoder.Accept(Input.HealthChange(_sequencer.Now, 0, FeedHealth.Reset));
        _sequencer.State.Books.All.ToList().ForEach(ShowTop);
        _sequencer.Applied += Show;
    }

    /// <summary>Call once a second.</summary>
    public void Beat()
    {
        if (_encoder.Packets.Sequence > LastPacket)
        {
            _encoder.Flush();
            _encoder.Packets.Sequence = 1;
        }

        var turn = ++_seconds % RefreshSeconds;
        foreach (var listed in _sequencer.State.Books.All.Where(
            listed => listed.SecurityId % RefreshSeconds == turn && listed.Book.Phase != Phase.Expired))
        {
            _shown.Remove(NumberOf(listed));
            ShowTop(listed);
        }

        _encoder.Heartbeat(_sequencer.Now);
    }

    /// <summary>Ends the packet being filled, and says whether any are waiting for the journal.</summary>
    public bool Seal()
    {
        _encoder.Flush();
        _sequencer.NextPacket = _held.Count > 0 ? _encoder.Packets.Sequence : _sequencer.NextPacket;
        return _held.Count > 0;
    }

    /// <summary>Sends the held packets. Call it only once their events are journalled.</summary>
    public void Release()
    {
        try
        {
            _held.ForEach(packet => _sender.Send(packet));
        }
        catch (IOException failure)
        {
            // Receivers see a gap, and the next refresh repairs their books. Trading goes on.
            _notify($"warning: market data was lost: {failure.Message}");
        }

        _held.Clear();
    }

    public void Dispose() => _sender.Dispose();

    /// <summary>Book numbers are used again, which keeps the encoder's table small.</summary>
    private static int NumberOf(ListedBook listed) => (listed.Book.Number * 2) + (int)listed.Product.Exchange;

    private void Show(Command command, List<Activity> activity)
    {
        var books = _sequencer.State.ChangedBooks.ToDictionary(listed => listed.SecurityId);
        foreach (var trade in activity.OfType<Trade>().Where(trade => trade.Kind == TradeKind.Book))
        {
            _encoder.Accept(new Input(Tick.Trade(trade.Time, Define(books[trade.SecurityId]), trade.Price, trade.Quantity, trade.Number)));
        }

        foreach (var listed in books.Values)
        {
            ShowTop(listed);
        }
    }

    private int Define(ListedBook listed)
    {
        var number = NumberOf(listed);
        if (_shown.GetValueOrDefault(number).SecurityId != listed.SecurityId)
        {
            _encoder.Accept(new Input(
                new InstrumentDefinition(number, listed.SecurityId, listed.Ticker, listed.Book.Terms.Expires, new Price(Price.Scale))));
            _shown[number] = new Shown(listed.SecurityId, (Price.None, 0), (Price.None, 0));
        }

        return number;
    }

    private void ShowTop(ListedBook listed)
    {
        var (number, bid, offer) = (Define(listed), listed.Book.Best(Side.Buy), listed.Book.Best(Side.Sell));
        var top = new Shown(listed.SecurityId, (bid.Price, bid.Quantity), (offer.Price, offer.Quantity));
        if (top != _shown[number])
        {
            _shown[number] = top;
            _encoder.Accept(new Input(Tick.Quote(_sequencer.Now, number, bid.Price, offer.Price, bid.Quantity, offer.Quantity)));
        }
    }

    private readonly record struct Shown(int SecurityId, (Price, long) Bid, (Price, long) Offer);
}
