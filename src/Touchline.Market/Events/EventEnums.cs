namespace Touchline.Engine;

// Journals and binary events store the numbers in this file.

/// <summary>What happened.</summary>
public enum EventType : byte
{
    /// <summary>The index value of a whole second.</summary>
    Index = 1,

    /// <summary>A contract opened.</summary>
    Listed = 2,

    /// <summary>An index value reached a barrier of a touch bracket.</summary>
    Touched = 3,

    /// <summary>A contract paid out.</summary>
    Settled = 4,

    /// <summary>The indicative value reached a barrier. It settles nothing.</summary>
    Alert = 5,

    /// <summary>The value after one tick. It has no sequence number and is never stored.</summary>
    Indicative = 6,

    /// <summary>The delivery month in use changed.</summary>
    Rolled = 7,

    /// <summary>A channel's health changed.</summary>
    Feed = 8,

    /// <summary>A contract ended in doubt. Trading in it is over, and it is paid only when an operator settles or voids it.</summary>
    Held = 9,

    /// <summary>Seconds that were published without a flag have turned out to be in doubt; or a contract is now in doubt.</summary>
    Doubt = 10,

    /// <summary>An operator cancelled a contract. Its trades are undone, and each side gets its own collateral back.</summary>
    Voided = 11,

    /// <summary>An operator halted or resumed an underlying, or cleared the doubt about an open contract.</summary>
    Control = 12,
}

/// <summary>Which branch of the index rule chose the samples.</summary>
public enum IndexBasis : byte
{
    /// <summary>All samples of the last ten seconds.</summary>
    Window = 0,

    /// <summary>The last N samples, however old.</summary>
    Last = 1,
}

/// <summary>Warnings about an index value, or about a contract that such values could have changed.</summary>
[Flags]
public enum IndexWarnings : byte
{
    /// <summary>No doubt.</summary>
    None = 0,

    /// <summary>Lost data may belong in the window.</summary>
    Gap = 1,

    /// <summary>The newest sample is over 60 seconds old.</summary>
    Stale = 2,

    /// <summary>The window had no room for all the samples that belong in it.</summary>
    Overflow = 4,

    /// <summary>A sample lies further from the last trusted value than the rules allow.</summary>
    Jump = 8,

    /// <summary>An operator has halted the underlying.</summary>
    Halted = 16,
}

/// <summary>A barrier of a touch bracket.</summary>
public enum BarrierSide : byte
{
    /// <summary>The event concerns no barrier.</summary>
    None = 0,

    /// <summary>The lower one.</summary>
    Floor = 1,

    /// <summary>The upper one.</summary>
    Ceiling = 2,
}

/// <summary>Why a contract was listed, held or settled; or what an operator did.</summary>
public enum Reason : byte
{
    /// <summary>The event has no reason.</summary>
    None = 0,

    /// <summary>Listed at its series' open.</summary>
    Schedule = 1,

    /// <summary>Listed at the first index value after its series' open.</summary>
    Late = 2,

    /// <summary>Listed around a touched barrier.</summary>
    Relist = 3,

    /// <summary>Ended by a touch.</summary>
    Touch = 4,

    /// <summary>Ended at its close.</summary>
    Expiry = 5,

    /// <summary>Settled at a value that an operator gave, or voided.</summary>
    Operator = 6,

    /// <summary>Settled at the value that an audit found in another recording.</summary>
    Audit = 7,

    /// <summary>The underlying was halted.</summary>
    Halt = 8,

    /// <summary>The underlying was resumed.</summary>
    Resume = 9,

    /// <summary>An audit found that the doubtful values changed nothing for an open contract.</summary>
    Clear = 10,
}

/// <summary>How a contract pays.</summary>
public enum ContractKind : byte
{
    /// <summary>A call spread that ends as soon as the index reaches its floor or ceiling.</summary>
    TouchBracket = 1,

    /// <summary>Pays in proportion to where the index ends between floor and ceiling.</summary>
    CallSpread = 2,

    /// <summary>Pays $100 to the long side if the index ends above the strike, otherwise to the short side.</summary>
    Binary = 3,
}
