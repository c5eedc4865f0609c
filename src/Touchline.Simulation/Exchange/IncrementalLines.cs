using Touchline.Platform.Linux;

namespace Touchline.Simulation.Exchange;

/// <summary>Lines A and B, each with its own faults.</summary>
internal sealed class IncrementalLines : IDisposable
{
    private readonly PacedSender[] _senders;
    private readonly FaultyLine[] _lines;

    public IncrementalLines(ExchangeSettings settings, Action<string> warn)
    {
        // Neighbouring seeds start Random on related sequences, so each line's seed is drawn instead.
        var seeds = new Random(settings.Seed);
        _senders = [.. settings.Lines.Select(line => new PacedSender(line.Address, settings, warn))];
        _lines = [.. settings.Lines.Zip(_senders, (line, sender) => new FaultyLine(line.Faults, seeds.Next(), sender.Send))];
    }

    public IEnumerable<long> Dropped => _lines.Select(line => line.Dropped);

    private long NextDue => _lines.Min(line => line.NextDue);

    public void Send(ReadOnlySpan<byte> packet)
    {
        foreach (var line in _lines)
        {
            line.Send(packet, Uptime.Nanos);
        }
    }

    public void SendUnharmed(ReadOnlySpan<byte> packet)
    {
        foreach (var sender in _senders)
        {
            sender.Send(packet);
        }
    }

    /// <summary>Sleeps until an <see cref="Uptime"/>, letting out the packets that were held back as they fall due.</summary>
    public void WaitUntil(long due)
    {
        while (Uptime.Nanos is var now && now < due)
        {
            WallClock.Sleep(Math.Max(0, Math.Min(due, NextDue) - now));
            Release();
        }
    }

    /// <summary>Waits until no packet is held back.</summary>
    public void Drain()
    {
        while (NextDue != long.MaxValue)
        {
            WaitUntil(NextDue);
            Release();
        }
    }

    public void Dispose() => Array.ForEach(_senders, sender => sender.Dispose());

    private void Release() => Array.ForEach(_lines, line => line.Release(Uptime.Nanos));
}
