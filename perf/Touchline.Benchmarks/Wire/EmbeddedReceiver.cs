using System.Globalization;
using System.Net;
using System.Runtime.InteropServices;
using Touchline.Benchmarks.Harness;
using Touchline.Engine;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Pipeline;
using Touchline.Pipeline.Embedding;
using Touchline.Pipeline.Threading;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Benchmarks.Wire;

/// <summary>A program that embeds the live processor through its public types, with the journal on disk, timed until its handler has each alert.</summary>
internal sealed record EmbeddedReceiver(string Path, string Journal, string LatencyLog) : ProcessorReceiver(Path, Journal, LatencyLog)
{
    /// <summary>The argument that makes the <see cref="NativeWorker"/> this program.</summary>
    public const string Verb = "embed";

    public override IEnumerable<(Timestamp Due, Timestamp Done)> Triggers(Lane lane) => lane.ReadTimes("alerts").Chunk(2).Select(pair => (pair[0], pair[1]));

    /// <summary>The program itself. Its arguments are those of <see cref="Command"/>.</summary>
    public static int Run(string[] arguments)
    {
        var (core, handler) = (int.Parse(arguments[2], CultureInfo.InvariantCulture), new AlertTimer(int.Parse(arguments[3], CultureInfo.InvariantCulture)));
        var receive = new ReceiveOptions { Path = Enum.Parse<ReceivePath>(arguments[1], ignoreCase: true) };
        var options = new LiveOptions
        {
            Listen = [new Subscription(IPEndPoint.Parse($"{Lane.Group}:{Lane.Port}")) { Options = receive }],
            Rules = Rules.Parse(Schedule.Rules),
            Placement = new Placement(core, core, core, WaitMode.Spin),
            Journal = new JournalSettings(arguments[4]),
            LatencyLogPath = arguments[5],
        };
        using var processor = new LiveProcessor(options, handler);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal =>
        {
            signal.Cancel = true;
            processor.Stop();
        });
        processor.Start();
        processor.Wait();
        File.WriteAllBytes(arguments[6], MemoryMarshal.AsBytes(handler.Times));
        return 0;
    }

    protected override string[] Command(Lane lane) =>
        [NativeWorker.Program, Verb, Path, Rig.ReceiverCore, $"{lane.Schedule.Packets}", Journal, LatencyLog, lane.PathOf("alerts")];

    /// <summary>Notes each alert's exchange time, and when it came. Like the baseline, it writes only to memory that is already resident.</summary>
    private sealed class AlertTimer(int packets) : ILiveHandler
    {
        private readonly Timestamp[] _times = [.. Enumerable.Repeat(new Timestamp(1), 2 * packets)];
        private int _used;

        public ReadOnlySpan<Timestamp> Times => _times.AsSpan(0, _used);

        public void OnEvent(in EngineEvent engineEvent, LiveEngine engine)
        {
            if (engineEvent.Type == EventType.Alert)
            {
                var now = WallClock.Now;
                _times[_used++] = engineEvent.Time;
                _times[_used++] = now;
            }
        }
    }
}
