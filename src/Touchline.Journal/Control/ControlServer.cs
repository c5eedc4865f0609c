using Touchline.Engine.Control;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Control;

/// <summary>Watches for an operator's requests on a thread of its own, which allocates only when one comes.</summary>
internal sealed class ControlServer : IDisposable
{
    private const int PollMilliseconds = 50;
    private const int StopMilliseconds = 5000;

    private readonly ControlFiles _files;
    private readonly byte[] _request;
    private readonly Func<Decision, IEnumerable<long>> _apply;
    private readonly Action<string> _notify;
    private readonly Thread _thread;
    private volatile bool _isStopping;

    /// <param name="journal">The journal's folder.</param>
    /// <param name="apply">Journals and applies a decision, and returns the <c>seq</c> of each event that it made.</param>
    /// <param name="notify">Told of a request that cannot be read or answered.</param>
    public ControlServer(string journal, Func<Decision, IEnumerable<long>> apply, Action<string> notify)
    {
        (_files, _apply, _notify) = (new ControlFiles(journal), apply, notify);
        _files.CreateFolder();
        _request = LogFolder.Utf8(_files.Request);
        _thread = new Thread(Watch) { Name = "control", IsBackground = true };
        _thread.Start();
    }

    public void Dispose()
    {
        _isStopping = true;
        _thread.Join(StopMilliseconds);
    }

    private static bool IsRefusal(Exception failure) =>
        failure is InputException or IOException or InvalidDataException or ArgumentException or FormatException or UnauthorizedAccessException;

    private void Watch()
    {
        for (string? lastFailure = null; !_isStopping; Thread.Sleep(PollMilliseconds))
        {
            try
            {
                if (Libc.IdentityOf(_request) != default && _files.TakeRequest() is { } request)
                {
                    _files.Put(Answer(request));
                }
            }
            catch (Exception failure) when (IsRefusal(failure))
            {
                if (failure.Message != lastFailure)
                {
                    _notify($"warning: a control request could not be read or answered: {lastFailure = failure.Message}");
                }
            }
        }
    }

    private ControlReply Answer(ControlRequest request)
    {
        List<long> events = [];
        if (WallClock.Now > request.Expires)
        {
            return new ControlReply(request.Id, events, "the request was too old when the processor found it.");
        }

        try
        {
            foreach (var decision in request.Decisions)
            {
                events.AddRange(_apply(decision));
            }

            return new ControlReply(request.Id, events, "");
        }
        catch (Exception failure) when (IsRefusal(failure))
        {
            return new ControlReply(request.Id, events, failure.Message);
        }
    }
}
