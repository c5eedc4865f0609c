using System.Net;
using System.Runtime.InteropServices;
using System.Text;
using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Pipeline;
using Touchline.Pipeline.Embedding;

if (args is not [var text] || !IPEndPoint.TryParse(text, out var address))
{
    Console.Error.WriteLine("usage: Live ADDR:PORT");
    return 2;
}

using var output = Console.OpenStandardOutput();
var printer = new LinePrinter(output);
var options = new LiveOptions { Listen = [new Subscription(address)], Feed = new FeedSettings { Clock = FeedClock.Feed } };
using var processor = new LiveProcessor(options, printer);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Drain);
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Drain);

processor.Start();
processor.Wait();
printer.Flush();

var (counters, latency) = (processor.ReadCounters(), processor.ReadLatencies()["receipt-to-event"]);
Console.Error.WriteLine($"{latency.Count} events, at a median of {latency.P50Nanos} ns after their packets arrived.");
Console.Error.WriteLine($"{counters["allocated_bytes"].Value} bytes allocated once warm.");
return 0;

void Drain(PosixSignalContext signal)
{
    signal.Cancel = true;
    processor.Stop();
}

/// <summary>
/// Prints each event without allocating. It writes on the engine's thread to keep the example short, so a slow reader would hold the
/// engine up. A trading system would act on the event here, and leave printing to <see cref="LiveOptions.Print"/>.
/// </summary>
internal sealed class LinePrinter : ILiveHandler
{
    private const int MaxLineLength = 256;

    private readonly Dictionary<int, byte[]> _typeNames =
        Enum.GetValues<EventType>().ToDictionary(type => (int)type, type => Encoding.UTF8.GetBytes($" {type} "));

    private readonly byte[] _buffer = new byte[64 * 1024];
    private readonly Stream _output;
    private int _length;

    public LinePrinter(Stream output)
    {
        // The console allocates on its first write, so that is done now.
        _output = output;
        _output.Write([]);
    }

    private Span<byte> Free => _buffer.AsSpan(_length);

    public void OnEvent(in EngineEvent engineEvent, LiveEngine engine)
    {
        engineEvent.Time.TryFormat(Free, out var written);
        _length += written;
        Put(_typeNames[(int)engineEvent.Type]);
        engineEvent.Value.TryFormat(Free, out written);
        _length += written;
        Put(" "u8);
        engineEvent.TryFormatContractId(Free, out written);
        _length += written;
        Put("\n"u8);
        if (Free.Length < MaxLineLength)
        {
            Flush();
        }
    }

    public void OnIdle(LiveEngine engine) => Flush();

    public void Flush()
    {
        if (_length > 0)
        {
            _output.Write(_buffer, 0, _length);
            _length = 0;
        }
    }

    private void Put(ReadOnlySpan<byte> text)
    {
        text.CopyTo(Free);
        _length += text.Length;
    }
}
