namespace Touchline.Market;

/// <summary>How events are printed.</summary>
public enum OutputFormat
{
    /// <summary>Aligned columns, for a person.</summary>
    Table,

    /// <summary>One JSON object a line.</summary>
    Jsonl,

    /// <summary>Comma-separated values under a header.</summary>
    Csv,
}
