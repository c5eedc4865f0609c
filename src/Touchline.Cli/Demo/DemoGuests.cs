using System.Diagnostics;
using System.Net;
using System.Text;
using Touchline.Gateway.Simulation;
using Touchline.Output;

namespace Touchline.Cli.Demo;

/// <summary>What may run beside the demo, on a temporary journal: the monitor, and a venue with simulated members.</summary>
internal sealed class DemoGuests(IPEndPoint? monitorAt, bool hasVenue, bool hasView, CancellationToken end) : IDisposable
{
    private const int NewsWidth = 79;

    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(end);
    private Process? _monitor;
    private Task<List<string>>? _venue;

    /// <summary>The journal that they need; null when there are none.</summary>
    public string? Folder { get; } = monitorAt is not null || hasVenue ? Directory.CreateTempSubdirectory("touchline-demo-").FullName : null;

    /// <summary>The venue's login and then its latest lines, for the view, in UTF-8.</summary>
    public byte[]?[] News { get; } = new byte[]?[hasVenue ? 4 : 0];

    public void Start()
    {
        if (monitorAt is not null)
        {
            StartMonitor(monitorAt);
        }

        if (hasVenue)
        {
            _venue = Task.Factory.StartNew(
                () => VenueDemo.Run(Folder!, Show, Invite, _stop.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    public void Finish()
    {
        _stop.Cancel();
        if (_venue is not null)
        {
            Messages.Note("That is the venue's doing: here it shares the process. In production it has its own.\n");
            _venue.GetAwaiter().GetResult().ForEach(Messages.Note);
        }
    }

    public void Dispose()
    {
        _stop.Cancel();
        _venue?.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
        _monitor?.Kill();
        _monitor?.WaitForExit();
        _monitor?.Dispose();
        _stop.Dispose();
        if (Folder is not null)
        {
            Directory.Delete(Folder, recursive: true);
        }
    }

    private void StartMonitor(IPEndPoint address)
    {
        var program = Environment.ProcessPath!;
        string[] self = Path.GetFileName(program) == "dotnet" ? [Environment.GetCommandLineArgs()[0]] : [];
        _monitor = Process.Start(new ProcessStartInfo(program, [.. self, "monitor", Folder!, "--listen", $"{address}"]) { RedirectStandardError = true })!;
        var said = _monitor.StandardError.ReadLine() ?? "the monitor ended at once.";
        Messages.Note(said.Contains("listening") ? said : throw new IOException(said.Replace("error: ", "").Replace("--listen", "--monitor-listen")));
    }

    private void Invite(string line)
    {
        News[0] = Encoding.UTF8.GetBytes(line);
        if (!hasView)
        {
            Messages.Note(line);
        }
    }

    private void Show(string line)
    {
        if (_stop.IsCancellationRequested)
        {
            return;
        }

        if (!hasView)
        {
            Messages.Note(line);
            return;
        }

        Array.Copy(News, 2, News, 1, News.Length - 2);
        News[^1] = Encoding.UTF8.GetBytes(line[..Math.Min(line.Length, NewsWidth)]);
    }
}
