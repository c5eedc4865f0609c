using System.Net;
using System.Net.Sockets;
using System.Text;
using Touchline.Gateway.Access;

namespace Touchline.Gateway.Tests.Support;

/// <summary>A member's end of a FIX session, which keeps its sequence numbers and fills gaps across connections.</summary>
internal sealed class FixClient(string member, string password = FixClient.Password) : IDisposable
{
    public const string Password = "correct horse";

    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);

    private readonly SortedDictionary<long, (string Type, string Fields, string Time)> _sent = [];
    private readonly SortedDictionary<long, FixText> _early = [];
    private Stream _stream = Stream.Null;
    private FixFrames _frames = new(Stream.Null);
    private bool _hasAskedForResend;
    private int _names;

    public string Member => member;

    public long NextOut { get; set; } = 1;

    public long NextIn { get; set; } = 1;

    public FixClient Connect(int port, Func<Stream, Stream>? wrap = null)
    {
        _stream.Dispose();
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.Connect(IPAddress.Loopback, port);
        _stream = (wrap ?? (stream => stream))(new NetworkStream(socket, ownsSocket: true));
        (_frames, _hasAskedForResend) = (new FixFrames(_stream), false);
        _early.Clear();
        return this;
    }

    /// <summary>Returns the venue's first word.</summary>
    public FixText TryLogOn(string fields = "108=300")
    {
        Send("A", $"98=0|{fields}|554={password}");
        var answer = Read()!;
        if (answer.Type == "A")
        {
            Sequence(answer);
        }

        return answer;
    }

    public FixClient LogOn(int port)
    {
        Connect(port).TryLogOn().Has("35=A");
        return this;
    }

    public void Send(string type, string fields)
    {
        _sent[NextOut] = (type, fields, FixText.Now);
        Write(FixText.Frame($"{Header(type, NextOut++)}|{fields}"));
    }

    public FixText Ask(string type, string fields)
    {
        Send(type, fields);
        return Next();
    }

    /// <summary>The fields of a limit order; a negative quantity sells.</summary>
    public string Terms(string contract, int quantity, string price, string? name = null) =>
        $"11={name ?? $"o{++_names}"}|55={contract}|54={(quantity > 0 ? 1 : 2)}|38={Math.Abs(quantity)}|40=2|44={price}|60={FixText.Now}";

    /// <summary>Sends a limit order and returns the first answer.</summary>
    public FixText Order(string contract, int quantity, string price, string? name = null, string more = "59=1") =>
        Ask("D", $"{more}|{Terms(contract, quantity, price, name)}");

    public void Write(string wire) => _stream.Write(Encoding.Latin1.GetBytes(wire));

    /// <summary>The next message that is not the session's own business.</summary>
    public FixText Next() => TryNext() ?? throw new EndOfStreamException($"The venue closed {member}'s connection.");

    /// <summary>Null once the venue has closed the connection.</summary>
    public FixText? TryNext()
    {
        while (true)
        {
            if (_early.Remove(NextIn, out var message))
            {
                NextIn = message.Type == "4" ? (long)message.Number(36) : NextIn + 1;
                _hasAskedForResend &= _early.Keys.Any(seq => seq >= NextIn);
                if (message.Type is not ("A" or "1" or "2" or "4") && (message.Type != "0" || message[112] is not null))
                {
                    return message;
                }
            }
            else if (Read() is { } arrived)
            {
                Sequence(arrived);
            }
            else
            {
                return null;
            }
        }
    }

    /// <summary>All that the venue has to say up to now.</summary>
    public List<FixText> Drain()
    {
        // Unlike a test request, an inquiry is sent again if it falls in a gap.
        List<FixText> messages = [];
        var name = $"drain{++_names}";
        Send("H", $"11={name}|55=none|54=1");
        for (FixText message; (message = Next())[11] != name;)
        {
            messages.Add(message);
        }

        return messages;
    }

    /// <summary>Waits until a contract is in a phase.</summary>
    public FixClient Await(string contract, string phase = "open")
    {
        for (var end = DateTime.UtcNow + Timeout; Ask("x", $"320=wait|559=0|55={contract}")[58] != phase; Thread.Sleep(10))
        {
            Assert.True(DateTime.UtcNow < end, $"{contract} never became {phase}.");
        }

        return this;
    }

    /// <summary>Stops sending, and waits until the venue has dealt with all that was sent and closed its end.</summary>
    public void HangUp()
    {
        ((NetworkStream)_stream).Socket.Shutdown(SocketShutdown.Send);
        _stream.CopyTo(Stream.Null);
    }

    /// <summary>The next message as it arrives, with no regard to its number; null once the venue has closed the connection.</summary>
    public FixText? Read()
    {
        using var timeout = new CancellationTokenSource(Timeout);
        return _frames.Read(int.MaxValue / 2, Assert.Fail, timeout.Token).AsTask().GetAwaiter().GetResult() is { } wire ? FixText.Checked(wire) : null;
    }

    public void Dispose() => _stream.Dispose();

    private string Header(string type, long seq) => $"35={type}|49={member}|56=TOUCHLINE|34={seq}|52={FixText.Now}";

    private void Sequence(FixText message)
    {
        var seq = (long)message.Number(34);
        Assert.True(seq >= NextIn || message[43] == "Y", $"Expected {NextIn} or later: {message.Text}");
        if (message.Type == "2")
        {
            Resend((long)message.Number(7));
        }

        if (seq > NextIn && !_early.ContainsKey(seq - 1) && !_hasAskedForResend)
        {
            _hasAskedForResend = true;
            Send("2", $"7={NextIn}|16={seq - 1}");
        }

        _early[seq] = message;
    }

    private void Resend(long from)
    {
        for (var seq = from; seq < NextOut; seq++)
        {
            var (type, fields, time) = _sent.GetValueOrDefault(seq, ("0", "", ""));
            Write(FixText.Frame(type is "A" or "0" or "1" or "2" or "5"
                ? $"{Header("4", seq)}|43=Y|122={time switch { "" => FixText.Now, _ => time }}|123=Y|36={seq + 1}"
                : $"{Header(type, seq)}|43=Y|122={time}|{fields}"));
        }
    }
}
