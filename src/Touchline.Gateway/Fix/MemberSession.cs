using QuickFix;
using QuickFix.Fields;
using Touchline.Gateway.Access;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Records;
using Touchline.Platform.Linux;

namespace Touchline.Gateway.Fix;

/// <summary>One member's FIX session, its connection if it has one, and what it has used of its rate limits.</summary>
internal sealed class MemberSession(MemberSettings settings, Session session, SessionStore store)
{
    private const int BurstSeconds = 2;

    /// <summary>A long message counts as several.</summary>
    private const double BytesPerMessage = 512;

    /// <summary>QuickFIX/n holds every message that comes after a gap until the gap is filled.</summary>
    private const long MostBytesOutOfOrder = 16 << 20;

    private readonly TokenBucket _messages = new(settings.Rate, settings.Rate * BurstSeconds);

    /// <summary>Limits resent messages and the items that queries scan: a burst of two full resends, then one a minute.</summary>
    private readonly TokenBucket _bulk = new(SessionRecord.Kept / 60.0, 2 * SessionRecord.Kept);

    private long _bytesOutOfOrder;
    private ulong _logonNumber;

    public MemberSettings Settings => settings;

    public string Name => settings.Name;

    public Connection? Connection { get; private set; }

    public bool IsLoggedOn => session.IsLoggedOn;

    /// <summary>Whether it has asked, on this connection, to hear of every listing and change of phase.</summary>
    public bool FollowsBooks { get; set; }

    /// <summary>Why the venue ended its last connection; null where it did not.</summary>
    public string? TerminationReason { get; private set; }

    public bool IsOverRate => _messages.IsOverdrawn;

    public bool IsOverBulk => _bulk.IsOverdrawn;

    public void Attach(Connection connection)
    {
        (Connection, TerminationReason, _bytesOutOfOrder, _logonNumber) = (connection, null, 0, session.NextSenderMsgSeqNum);
        session.SetResponder(connection);
        Take(connection.Logon);
        if (!session.IsLoggedOn)
        {
            TerminationReason ??= $"its Logon was refused; the next MsgSeqNum must be {session.NextTargetMsgSeqNum} or more";
            Terminate(TerminationReason);
        }
    }

    public void Detach() => (Connection, FollowsBooks) = (null, false);

    /// <summary>Gives a message to the session, which passes it on if it is valid and its turn has come.</summary>
    public void Take(string message)
    {
        Spend(Math.Max(1, message.Length / BytesPerMessage), bulk: 0);
        if (_messages.IsExhausted || _bulk.IsExhausted || _bytesOutOfOrder > MostBytesOutOfOrder)
        {
            Terminate("too many messages");
            return;
        }

        var expected = session.NextTargetMsgSeqNum;
        Process(message, expected);
        _bytesOutOfOrder += session.NextTargetMsgSeqNum == expected ? message.Length : 0;
        Spend(0, store.Resent);
        if (store.FellShort)
        {
            var line = FixMessages.Entry(Tags.LinesOfText, Tags.Text)
                .With(Tags.Text, "Ask for the status of your orders, and for your positions.");
            Answer(FixMessages.Of("B").With(Tags.Headline, "Some reports were too old to be sent again").With(line));
        }

        if (store.ResentFrom is { } from)
        {
            SendSkipped(from);
        }

        (store.Resent, store.FellShort, store.ResentFrom) = (0, false, null);
    }

    public void Spend(double messages, int bulk)
    {
        _messages.Spend(messages, Uptime.Nanos);
        _bulk.Spend(bulk, Uptime.Nanos);
    }

    /// <summary>Sends heartbeats, and ends a connection that has gone, fallen silent, sent too long a message or stopped reading.</summary>
    public void Watch()
    {
        if (Connection is { HasEnded: true, Fault: null })
        {
            session.Disconnect("closed");
        }
        else if (Connection is { HasEnded: true } or { IsBackedUp: true })
        {
            Terminate(Connection.Fault ?? "too many messages are unread");
        }
        else
        {
            session.Next();
        }
    }

    /// <summary>Sends what the member must not miss. If it is away, it gets it by asking for a resend.</summary>
    public void Report(Message message)
    {
        store.Record.FirstUnsent ??= session.IsLoggedOn ? null : session.NextSenderMsgSeqNum;
        store.Keeps = true;
        session.Send(message);
        store.Keeps = false;
    }

    /// <summary>Sends a message that is not kept for a resend.</summary>
    public void Answer(Message message) => session.Send(message);

    public void Terminate(string reason)
    {
        if (session.HasResponder)
        {
            TerminationReason = reason;
            session.Send(FixMessages.Of(MsgType.LOGOUT).With(Tags.Text, reason));
        }

        session.Disconnect(reason);
    }

    private void Process(string message, ulong expected)
    {
        var (type, number) = (FixFrames.Field(message, Tags.MsgType), SessionRules.SequenceNumber(message, Tags.MsgSeqNum));
        var isReset = type == MsgType.SEQUENCE_RESET && FixFrames.Field(message, Tags.GapFillFlag) != "Y";
        var fault = number is null && !(isReset && FixFrames.Field(message, Tags.MsgSeqNum) == "0") ? "MsgSeqNum (34) is missing, or is not a number from 1"
            : type == MsgType.LOGON ? SessionRules.CheckLogon(message, session)
            : null;
        if (fault is not null)
        {
            Refuse(fault, asksForReset: !session.IsLoggedOn && FixFrames.Field(message, Tags.ResetSeqNumFlag) == "Y");
        }
        else if (!SessionRules.IsLateGapFill(message, expected))
        {
            Parse(message);
        }
        else if (FixFrames.Field(message, Tags.PossDupFlag) != "Y")
        {
            Terminate($"MsgSeqNum too low, expecting {expected} but received {number}");
        }

        // QuickFIX/n counts a Logout whatever its number, which would skip a message that the member has yet to resend.
        if (type == MsgType.LOGOUT && number != expected)
        {
            session.NextTargetMsgSeqNum = expected;
        }
    }

    /// <summary>A member who asked for a reset expects number 1. It gets that outside the session, which stays as it was.</summary>
    private void Refuse(string reason, bool asksForReset)
    {
        if (asksForReset)
        {
            var logout = FixMessages.Of(MsgType.LOGOUT).With(Tags.Text, reason);
            logout.Header.With(Tags.BeginString, FixMessages.Version).With(Tags.SenderCompID, session.SessionID.SenderCompID)
                .With(Tags.TargetCompID, Name).With(Tags.MsgSeqNum, 1).With(Tags.SendingTime, WallClock.Now);
            session.Send(logout.ConstructString());
            session.Disconnect(TerminationReason = reason);
        }

        Terminate(reason);
    }

    /// <summary>
    /// An engine counts the Logout that refuses its Logon, so its next resend request starts too late. The reports that it has skipped
    /// without ever being sent them go out under new numbers, with PossResend.
    /// </summary>
    private void SendSkipped(ulong resentFrom)
    {
        var (first, end) = (store.Record.FirstUnsent ?? resentFrom, Math.Min(resentFrom, _logonNumber));
        store.Record.FirstUnsent = null;
        foreach (var report in first < end ? store.Record.Between(first, end - 1).Select(text => SessionRules.Parse(text, session)).ToList() : [])
        {
            report.Header.With(Tags.PossResend, true);
            Report(report);
        }
    }

    private void Parse(string message)
    {
        try
        {
            session.Next(message);
        }
        catch (InvalidMessage)
        {
            // FIX ignores a garbled message. The next one shows the gap, and it is asked for again.
        }
        catch (Exception unreadable) when (unreadable is not OutOfMemoryException)
        {
            // The parser throws many kinds. Passing over the message keeps a resend from bringing it back for ever.
            session.NextTargetMsgSeqNum += FixFrames.Field(message, Tags.MsgSeqNum) == $"{session.NextTargetMsgSeqNum}" ? 1u : 0;
            Terminate("a message could not be read");
        }
    }
}
