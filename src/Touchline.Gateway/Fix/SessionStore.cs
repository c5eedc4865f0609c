using QuickFix.Store;
using Touchline.Gateway.Records;

namespace Touchline.Gateway.Fix;

/// <summary>Gives QuickFIX/n a session's record as its message store, so that the journal holds the session with everything else.</summary>
internal sealed class SessionStore(SessionRecord record) : IMessageStore
{
    /// <summary>Whether the message being sent is a report. Anything else is gap-filled in a resend.</summary>
    public bool Keeps { get; set; }

    /// <summary>How many messages were fetched for resends, since this was last cleared.</summary>
    public int Resent { get; set; }

    /// <summary>Whether a resend has reached back past what is kept, since this was last cleared.</summary>
    public bool FellShort { get; set; }

    /// <summary>Where the last resend began, since this was last cleared.</summary>
    public ulong? ResentFrom { get; set; }

    public SessionRecord Record => record;

    public ulong NextSenderMsgSeqNum { get => record.NextOut; set => record.NextOut = value; }

    public ulong NextTargetMsgSeqNum { get => record.NextIn; set => record.NextIn = value; }

    /// <summary>Sessions have no schedule, so none is ever too old.</summary>
    public DateTime? CreationTime { get; } = DateTime.UtcNow;

    public void Get(ulong startSeqNum, ulong endSeqNum, List<string> messages)
    {
        messages.AddRange(record.Between(startSeqNum, endSeqNum));
        (Resent, ResentFrom) = (Resent + messages.Count, startSeqNum);
        FellShort |= record.HasDropped(startSeqNum);
    }

    public bool Set(ulong msgSeqNum, string msg)
    {
        if (Keeps)
        {
            record.Keep(new SentMessage(msgSeqNum, msg));
        }

        return true;
    }

    public void IncrNextSenderMsgSeqNum() => record.NextOut++;

    public void IncrNextTargetMsgSeqNum() => record.NextIn++;

    public void Reset() => record.Reset();

    public void Refresh()
    {
    }

    public void Dispose()
    {
    }
}
