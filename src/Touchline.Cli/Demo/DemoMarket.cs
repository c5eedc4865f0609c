using System.Net;
using System.Runtime.CompilerServices;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;
using Touchline.Simulation;

namespace Touchline.Cli.Demo;

/// <summary>The demo's exchange: a thread that sends a simulated market to a socket on a fast clock, and ends the run when time is up.</summary>
internal sealed class DemoMarket(SimulationSettings market, int speed, TimeSpan duration, CancellationTokenSource end) : IDisposable
{
    private const long LongestNapNanos = 10_000_000;

    private Thread? _thread;
    private volatile bool _isOpen;

    /// <summary>Sends the definitions at once, since they allocate, and the rest after <see cref="Open"/>.</summary>
    /// <remarks>
    /// The runtime allocates to read an assembly's <c>InternalsVisibleTo</c> when it first compiles a use of its internals. This method is never
    /// precompiled, so that happens here for the demo and the simulator, and not in mid-run.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(IPEndPoint to)
    {
        var socket = new UdpSender(to);
        var sender = new MarketSender(market, socket);
        sender.SendTick();
        _thread = new Thread(() =>
        {
            using (socket)
            {
                Send(sender, end.Token);
            }

            end.Cancel();
        })
        { Name = "demo-market", IsBackground = true };
        _thread.Start();
    }

    public void Open() => _isOpen = true;

    public void Dispose()
    {
        end.Cancel();
        _thread?.Join();
    }

    private void Send(MarketSender sender, CancellationToken stop)
    {
        while (!_isOpen && !stop.IsCancellationRequested)
        {
            WallClock.Sleep(LongestNapNanos);
        }

        var (start, length) = (Uptime.Nanos, duration.Ticks * TimeSpan.NanosecondsPerTick);
        while ((sender.NextTime - market.Start) / speed is var due && due < length && !stop.IsCancellationRequested)
        {
            if (start + due - Uptime.Nanos is > 0 and var early)
            {
                WallClock.Sleep(Math.Min(early, LongestNapNanos));
            }
            else
            {
                sender.SendTick();
            }
        }

        sender.SendHeartbeat();
    }
}
