using System.Runtime.InteropServices;

namespace Touchline.Market;

/// <summary>What a decision does. Journals store these numbers.</summary>
internal enum DecisionKind
{
    /// <summary>Puts other rules in force.</summary>
    Rules = 1,

    Halt = 2,
    Resume = 3,

    /// <summary>Pays a contract at a value that the operator gave.</summary>
    Settle = 4,

    /// <summary>Pays a contract at the value that an audit found.</summary>
    SettleFromAudit = 5,

    Void = 6,

    /// <summary>Lifts the doubt about an open contract, which an audit found to be unaffected.</summary>
    Clear = 7,
}

/// <summary>The part of a decision that fits in one <see cref="Input"/>.</summary>
/// <param name="Value">What a contract is settled at.</param>
/// <param name="AuditedThrough">The last second that an audit covered. A later doubt is not cleared.</param>
/// <param name="Kind">What it does.</param>
/// <param name="SubjectLength">How many bytes of the text name its subject. The rest say who decided, and why.</param>
/// <param name="TextLength">The length of the text.</param>
/// <param name="TextVersion">The version of the text's layout.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct DecisionFields(Price Value, Timestamp AuditedThrough, DecisionKind Kind, int SubjectLength, int TextLength, int TextVersion);
