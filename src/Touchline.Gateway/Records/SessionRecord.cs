namespace Touchline.Gateway.Records;

/// <summary>The durable part of a member's FIX session: its sequence numbers and its latest reports.</summary>
internal sealed class SessionRecord(string member)
{
    /// <summary>At least this many reports can be sent again.</summary>
    public const int Kept = 50_000;

    private static readonly Comparer<SentMessage> BySeq = Comparer<SentMessage>.Create((one, other) => one.Seq.CompareTo(other.Seq));

    private readonly List<SentMessage> _sent = [];
    private SessionChange _journalled = new(member, WasReset: false, 1, 1, []);
    private List<SentMessage> _unjournalled = [];
    private bool _wasReset;

    public ulong NextIn { get; set; } = 1;

    public ulong NextOut { get; set; } = 1;

    /// <summary>The first report that was made while the member was away, until it asks for a resend.</summary>
    public ulong? FirstUnsent { get; set; }

    public void Keep(SentMessage message)
    {
        _unjournalled.Add(message);
        _sent.Add(message);
        if (_sent.Count == Kept + (Kept / 10))
        {
            _sent.RemoveRange(0, Kept / 10);
        }
    }

    public IEnumerable<string> Between(ulong first, ulong last)
    {
        var at = _sent.BinarySearch(new SentMessage(first, ""), BySeq);
        return _sent.Skip(at < 0 ? ~at : at).TakeWhile(message => message.Seq <= last).Select(message => message.Text);
    }

    /// <summary>Whether reports from this number on may no longer all be kept.</summary>
    public bool HasDropped(ulong first) => _sent.Count >= Kept && first < _sent[0].Seq;

    public void Reset()
    {
        (NextIn, NextOut, FirstUnsent, _wasReset) = (1, 1, null, true);
        _sent.Clear();
        _unjournalled.Clear();
    }

    /// <summary>What has changed since the last call; null for nothing.</summary>
    public SessionChange? TakeChange()
    {
        if (!_wasReset && (NextIn, NextOut, FirstUnsent) == (_journalled.NextIn, _journalled.NextOut, _journalled.FirstUnsent))
        {
            return null;
        }

        _journalled = new(member, _wasReset, NextIn, NextOut, _unjournalled, FirstUnsent);
        (_wasReset, _unjournalled) = (false, []);
        return _journalled;
    }

    /// <summary>The whole record as one change, for a snapshot.</summary>
    public SessionChange Whole() => new(member, WasReset: true, NextIn, NextOut, _sent, FirstUnsent);

    public void Apply(SessionChange change)
    {
        if (change.WasReset)
        {
            Reset();
        }

        change.Sent.ForEach(Keep);
        (NextIn, NextOut, FirstUnsent) = (change.NextIn, change.NextOut, change.FirstUnsent);
        _ = TakeChange();
    }
}
