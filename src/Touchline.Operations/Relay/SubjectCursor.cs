using Touchline.Market;

namespace Touchline.Operations.Relay;

/// <summary>Where one subject of the stream stands.</summary>
internal sealed class SubjectCursor(string subject, string session)
{
    private bool _isOpen;

    public string Subject => subject;

    /// <summary>The position of the subject's last message, which may be another journal's; zero for none.</summary>
    public long Position { get; private set; }

    /// <summary>The newest event of this journal that the subject is known to hold; the default for none.</summary>
    public StoredEvent Newest { get; private set; }

    /// <summary>Takes the subject's last message. Another journal's events may precede this one's, but not come between them.</summary>
    public void MoveTo(StoredEvent last)
    {
        if (_isOpen && last.Position > Position && last.Session != session)
        {
            throw new InputException(
                subject,
                "something else is publishing to this subject",
                "Give each underlying to one process, or each relay its own --stream and --subject.");
        }

        (Position, _isOpen) = (last.Position, true);
        Newest = last.Session == session && last.Seq > Newest.Seq ? last : Newest;
    }
}
