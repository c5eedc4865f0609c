namespace Touchline.Market;

internal enum OutputFormat
{
    Table,
    Jsonl,
    Csv,
}
