using Touchline.Market;

namespace Touchline.Operations.Host;

internal enum Verdict
{
    Ok,
    Fix,

    /// <summary>The kernel does not say, as is usual in a virtual machine or a container.</summary>
    Unknown,
}

/// <summary>The result of one check of the host.</summary>
internal sealed record Finding(string Check, Verdict Verdict, string Found, string? Remedy)
{
    /// <summary>The finding in a table, with any remedy on a second row.</summary>
    public string[][] Rows => [[Words<Verdict>.Of(Verdict), Check, Found], .. Remedy is null ? [] : new string[][] { ["", "", Remedy] }];

    public static Finding Of(string check, bool? passed, string found, string remedy) => passed switch
    {
        true => new(check, Verdict.Ok, found, null),
        false => new(check, Verdict.Fix, found, remedy),
        null => new(check, Verdict.Unknown, "this kernel does not say", remedy),
    };
}
