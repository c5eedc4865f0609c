namespace Touchline.Engine;

/// <summary>What happens to a contract that lost data or a jump could have changed. Journals store these numbers.</summary>
public enum DoubtPolicy
{
    /// <summary>It is paid, and its events are flagged.</summary>
    Settle = 0,

    /// <summary>
    /// It is held for an operator to settle or void, and nothing is listed on a doubtful value. On an exchange's feed, no contract ends in a
    /// second until the feed has been heard past it.
    /// </summary>
    Hold = 1,
}
