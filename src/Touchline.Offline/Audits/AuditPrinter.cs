using System.Globalization;
using Touchline.Engine;
using Touchline.Engine.Contracts;
using Touchline.Market;
using Touchline.Output;
using Touchline.Output.Records;

namespace Touchline.Offline.Audits;

/// <summary>Prints an audit: each stretch, then each contract that the stretches could have changed.</summary>
internal static class AuditPrinter
{
    public static readonly string[] Types = ["stretch", "contract"];

    private static readonly string[] Columns =
    [
        "underlying", "from", "to", "flags", "same", "different", "missing", "contract", "verdict", "state",
        "published_value", "published_long", "published_short", "reason", "at", "value", "long", "short",
    ];

    public static string FlagWords(IndexWarnings flags) =>
        string.Join(' ', Enum.GetValues<IndexWarnings>().Where(flag => (flags & flag) != 0).Select(Words<IndexWarnings>.Of));

    public static void Print(Audit audit, OutputFormat format, IReadOnlySet<string>? emit)
    {
        using (var printer = new RecordPrinter(format, emit, Columns))
        {
            foreach (var underlying in audit.Underlyings)
            {
                var name = new RecordField("underlying", underlying.Name.ToString());
                foreach (var each in underlying.History.Stretches.All)
                {
                    printer.Print(
                        "stretch", name, new("from", each.From), new("to", each.To), new("flags", FlagWords(each.Flags)),
                        new("same", each.Same), new("different", each.Different), new("missing", each.Missing));
                }

                Array.ForEach(underlying.Contracts, contract => printer.Print("contract", [name, .. FieldsOf(contract, underlying.Decimals)]));
            }
        }

        Summarize(audit);
    }

    public static void Summarize(Audit audit)
    {
        audit.Warnings().ToList().ForEach(Messages.Warning);
        var counts = audit.Contracts.CountBy(contract => contract.Verdict).ToDictionary();
        Messages.Note(audit.Underlyings.Count == 0
            ? "Nothing in this journal is in doubt."
            : $"Of the contracts in doubt, {counts.GetValueOrDefault(Verdict.Right):N0} are right, {counts.GetValueOrDefault(Verdict.Differs):N0} differ, "
                + $"and {counts.GetValueOrDefault(Verdict.Unknown):N0} cannot be judged from this recording.");
    }

    private static RecordField[] FieldsOf(AuditedContract contract, int decimals) =>
    [
        new("contract", contract.Id),
        new("verdict", Words<Verdict>.Of(contract.Verdict)),
        new("state", contract.Published is { } ended ? Words<EventType>.Of(ended.Type) : "open"),
        .. Money("published_", contract.Terms, contract.Published is { HasValue: true } published ? published.Value : null, decimals),
        new("reason", contract.Audited is { } audited ? Words<Reason>.Of(audited.Reason) : contract.LacksValues ? null : "open"),
        new("at", contract.Audited?.Time),
        .. Money("", contract.Terms, contract.Audited?.Value, decimals),
    ];

    private static RecordField[] Money(string prefix, in Contract terms, Price? value, int decimals) =>
        value is { } known && Payout.Of(terms, known) is var payout
            ? [new($"{prefix}value", known, decimals), Dollars($"{prefix}long", payout.LongCents), Dollars($"{prefix}short", payout.ShortCents)]
            : [];

    private static RecordField Dollars(string name, long cents) => RecordField.Decimal(name, (cents / 100m).ToString("F2", CultureInfo.InvariantCulture));
}
