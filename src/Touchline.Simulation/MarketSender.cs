using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;
using Touchline.Platform.Network;

namespace Touchline.Simulation;

/// <summary>Sends a simulated market as MDP 3.0, each tick in a packet of its own. After its first tick it allocates nothing.</summary>
internal sealed class MarketSender(SimulationSettings settings, UdpSender socket)
{
    private readonly SimulatedMarket _market = new(settings);
    private readonly MdpEncoder _encoder = new(socket.Send);

    public Timestamp NextTime => _market.NextTime;

    public void SendTick()
    {
        Input input;
        do
        {
            input = _market.Next();
            _encoder.Accept(input);
        }
        while (input.Kind != InputKind.Tick);
        _encoder.Flush();
    }

    /// <summary>Skips a sequence number, as if a packet were lost.</summary>
    public void LosePacket() => _encoder.Packets.Sequence++;

    public void SendHeartbeat() => _encoder.Heartbeat(_encoder.Packets.SendingTime);
}
