using System.Globalization;
using QuickFix;
using QuickFix.DataDictionary;
using QuickFix.Fields;
using Touchline.Gateway.Access;
using RejectReason = QuickFix.FixValues.SessionRejectReason;

namespace Touchline.Gateway.Fix;

/// <summary>The FIX session rules that QuickFIX/n does not apply, or applies too late. Numbers are those of the session test cases.</summary>
internal static class SessionRules
{
    public const int LongestHeartbeatSeconds = 300;

    /// <summary>Why a Logon must be refused; null if it is valid. QuickFIX/n would obey its ResetSeqNumFlag before checking it.</summary>
    public static string? CheckLogon(string logon, Session session)
    {
        if (!logon.StartsWith($"8={FixMessages.Version}{FixFrames.Soh}", StringComparison.Ordinal))
        {
            return $"BeginString (8) must be {FixMessages.Version}";
        }

        try
        {
            var message = Parse(logon, session);
            DataDictionary.Validate(message, session.SessionDataDictionary, session.SessionDataDictionary, FixMessages.Version, MsgType.LOGON);

            // A second short of the engine's limit, so that what passes here also passes there.
            var skew = (message.Header.GetDateTime(Tags.SendingTime) - DateTime.UtcNow).TotalSeconds;
            return Math.Abs(skew) >= session.MaxLatency - 1
                ? $"SendingTime (52) is {Math.Abs(skew):0} seconds {(skew < 0 ? "behind" : "ahead of")} the venue's clock"
                : message.GetInt(Tags.EncryptMethod) != 0 ? "EncryptMethod (98) must be 0; use TLS for encryption"
                : message.GetInt(Tags.HeartBtInt) is < 1 or > LongestHeartbeatSeconds ? $"HeartBtInt (108) must be from 1 to {LongestHeartbeatSeconds}"
                : (message.Text(Tags.Username) ?? session.SessionID.TargetCompID) != session.SessionID.TargetCompID
                    ? "Username (553), if given, must be the SenderCompID"
                : null;
        }
        catch (Exception wrong) when (wrong is not OutOfMemoryException)
        {
            // The parser's own messages may quote the Logon, with its password.
            return wrong is TagException tag ? $"the Logon is not valid: {tag.sessionRejectReason.Description} ({tag.Field})" : "the Logon is not valid";
        }
    }

    /// <summary>Checks a message whose turn has come. QuickFIX/n answers the exception with a Reject.</summary>
    public static void CheckInSequence(Message message)
    {
        var (header, type) = (message.Header, message.Header.GetString(Tags.MsgType));
        if (type == MsgType.SEQUENCE_RESET)
        {
            // 10e. A gap fill needs no OrigSendingTime here, since many engines leave it out.
            var next = message.GetULong(Tags.NewSeqNo);
            Require(
                message.Text(Tags.GapFillFlag) != "Y" || next > header.GetULong(Tags.MsgSeqNum), Tags.NewSeqNo, RejectReason.VALUE_IS_INCORRECT,
                $"attempt to lower sequence number, invalid value NewSeqNo(36)={next}");
        }
        else if (type is not (MsgType.LOGON or MsgType.LOGOUT))
        {
            // 2g, 2f and 14n.
            var isCopy = header.Text(Tags.PossDupFlag) == "Y";
            Require(!isCopy || header.IsSetField(Tags.OrigSendingTime), Tags.OrigSendingTime, RejectReason.REQUIRED_TAG_MISSING, "PossDupFlag (43) needs it");
            Require(
                !isCopy || header.GetDateTime(Tags.OrigSendingTime) <= header.GetDateTime(Tags.SendingTime), Tags.OrigSendingTime,
                RejectReason.SENDING_TIME_ACCURACY_PROBLEM, "OrigSendingTime (122) is after SendingTime (52)");
            Require(!header.IsSetField(Tags.SecureData), Tags.SecureData, RejectReason.DECRYPTION_PROBLEM, "the venue takes no encrypted fields");
        }
    }

    /// <summary>Null where the field is absent, or is not a number from 1.</summary>
    public static ulong? SequenceNumber(string message, int tag) =>
        ulong.TryParse(FixFrames.Field(message, tag), NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0 ? number : null;

    /// <summary>Whether a message is a gap fill for messages that have all been taken. QuickFIX/n would reject it (10c, 10d).</summary>
    public static bool IsLateGapFill(string message, ulong expected) =>
        FixFrames.Field(message, Tags.MsgType) == MsgType.SEQUENCE_RESET && FixFrames.Field(message, Tags.GapFillFlag) == "Y"
        && SequenceNumber(message, Tags.MsgSeqNum) < expected && SequenceNumber(message, Tags.NewSeqNo) <= expected;

    public static Message Parse(string text, Session session)
    {
        var message = new Message();
        message.FromString(text, validate: true, session.SessionDataDictionary, session.SessionDataDictionary, new QuickFix.FIX44.MessageFactory());
        return message;
    }

    private static void Require(bool isMet, int tag, RejectReason reason, string detail)
    {
        if (!isMet)
        {
            throw new RejectException(tag, new RejectReason(reason.Value, $"{reason.Description}: {detail}"));
        }
    }

    private sealed class RejectException(int tag, RejectReason reason) : TagException(tag, reason);
}
