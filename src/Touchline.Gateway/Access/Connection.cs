using System.Text;
using System.Threading.Channels;
using QuickFix;

namespace Touchline.Gateway.Access;

/// <summary>
/// An authenticated connection. The venue's thread never waits for it: messages come and go through queues,
/// and outgoing ones are held until they are journalled.
/// </summary>
internal sealed class Connection(string member, string logon) : IResponder
{
    public const int LongestMessage = 256 << 10;

    /// <summary>A member who leaves more than this unread is cut off. It holds a full resend.</summary>
    public const long MostUnreadBytes = 64 << 20;

    private const int InboxLength = 64;

    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(2);

    private readonly Channel<string> _inbox = Channel.CreateBounded<string>(InboxLength);
    private readonly Channel<byte[]> _outbox = Channel.CreateUnbounded<byte[]>();
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly StringBuilder _held = new();
    private long _unreadBytes;

    public string Member => member;

    public string Logon => logon;

    /// <summary>Whether the venue has ended it.</summary>
    public bool IsClosing { get; private set; }

    /// <summary>Whether nothing more will come from it.</summary>
    public bool HasEnded => _inbox.Reader.Completion.IsCompleted;

    /// <summary>What was wrong with the bytes that ended it, if anything.</summary>
    public string? Fault { get; private set; }

    public bool IsBackedUp => Interlocked.Read(ref _unreadBytes) > MostUnreadBytes;

    public string? Take() => _inbox.Reader.TryRead(out var message) ? message : null;

    bool IResponder.Send(string s)
    {
        _held.Append(s);
        return true;
    }

    public void Disconnect() => IsClosing = true;

    /// <summary>Sends what was held.</summary>
    public void Release()
    {
        if (_held.Length > 0)
        {
            Interlocked.Add(ref _unreadBytes, _held.Length);
            _outbox.Writer.TryWrite(Encoding.Latin1.GetBytes(_held.ToString()));
            _held.Clear();
        }

        if (IsClosing)
        {
            _outbox.Writer.TryComplete();
            _inbox.Writer.TryComplete();
            _closed.TrySetResult();
        }
    }

    /// <summary>Moves bytes until the venue has closed the connection and its last messages have had time to leave.</summary>
    public async Task Run(Stream stream, FixFrames frames, Action wake, Action<string> garbled, Action endSending, CancellationToken cancel)
    {
        using var cut = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var both = Task.WhenAll(Receive(stream, frames, wake, garbled, cut.Token), Send(stream, endSending, cut.Token));
        await Task.WhenAny(both, _closed.Task);
        cut.CancelAfter(Linger);
        await both;
    }

    private async Task Receive(Stream stream, FixFrames frames, Action wake, Action<string> garbled, CancellationToken cancel)
    {
        try
        {
            while (await frames.Read(LongestMessage, garbled, cancel) is { } message && await _inbox.Writer.WaitToWriteAsync(cancel))
            {
                _inbox.Writer.TryWrite(message);
                wake();
            }
        }
        catch (InvalidDataException tooLong)
        {
            Fault = tooLong.Message;
        }
        finally
        {
            _inbox.Writer.TryComplete();
            wake();
        }

        // Closing over unread bytes would reset the connection, and could lose the Logout that says why it ended.
        await _closed.Task.WaitAsync(cancel);
        await stream.CopyToAsync(Stream.Null, cancel);
    }

    private async Task Send(Stream stream, Action endSending, CancellationToken cancel)
    {
        await foreach (var bytes in _outbox.Reader.ReadAllAsync(cancel))
        {
            await stream.WriteAsync(bytes, cancel);
            Interlocked.Add(ref _unreadBytes, -bytes.Length);
        }

        endSending();
    }
}
