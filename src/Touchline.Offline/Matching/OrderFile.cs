using Touchline.Files.Text;
using Touchline.Market;
using Touchline.Venue;
using static Touchline.Venue.Origin;
using static Touchline.Venue.Side;

namespace Touchline.Offline.Matching;

/// <summary>The cells of an order file's current row. An empty cell is null, and a malformed one an error with its line.</summary>
internal sealed class OrderFile(TableReader table) : IDisposable
{
    private const int LongestText = 1000;

    private static readonly Vocabulary<RowAction> Actions = new(
        ("add", RowAction.New), ("modify", RowAction.Replace), ("amend", RowAction.Replace));
    private static readonly Vocabulary<Side> Sides = new(("b", Buy), ("bid", Buy), ("s", Sell), ("ask", Sell), ("offer", Sell));
    private static readonly Vocabulary<OrderType> Types = new(("iceberg", OrderType.Limit), ("stop-market", OrderType.Stop));
    private static readonly Vocabulary<TimeInForce> TimesInForce = new();
    private static readonly Vocabulary<Origin> Origins = new(("a", Segregated), ("p", House));

    public string Place => table.Place;

    /// <summary>Every row of a file without the column is a new order.</summary>
    public RowAction Action => Word(Columns.Action, Actions) ?? (table.Has(Columns.Action) ? throw Missing(Columns.Action) : RowAction.New);

    public Side? Side => Word(Columns.Side, Sides);

    public OrderType? Type => Word(Columns.Type, Types);

    public bool IsIceberg => "iceberg".Equals(Text(Columns.Type), StringComparison.OrdinalIgnoreCase);

    public TimeInForce? Tif => Word(Columns.Tif, TimesInForce);

    public Origin? Origin => Word(Columns.Origin, Origins);

    public static OrderFile Open(string path, TableOptions options)
    {
        var table = TableReader.Open(path, options, Columns.All);
        var read = Array.ConvertAll(Columns.All, table.IndexOf);
        foreach (var (_, heading) in table.Header.Index()
            .Where(each => !read.Contains(each.Index) && TableColumn.Key(each.Item) is not ("" or "date")))
        {
            var meant = Suggestions.DidYouMean(heading, Columns.All.Select(column => column.Name));
            options.Notice($"{path}: the column '{heading}' is not read. {meant}".TrimEnd());
        }

        return new OrderFile(table);
    }

    public bool Next() => table.Next();

    public string? Text(TableColumn column) =>
        table.IsEmpty(column) ? null
        : table.Text(column) is { Length: <= LongestText } text ? text
        : throw Error($"the {column.Name} is longer than 1,000 characters", "Shorten it.");

    public string RequiredText(TableColumn column) => Text(column) ?? throw Missing(column);

    public Price? Price(TableColumn column) => table.IsEmpty(column) ? null : table.Price(column);

    public Timestamp? Time(TableColumn column) => table.IsEmpty(column) ? null : table.Time(column);

    public DateOnly? Date(TableColumn column) => table.IsEmpty(column) ? null : table.Date(column);

    /// <summary>A count too large to hold stays too large, for the exchange to refuse.</summary>
    public int? Count(TableColumn column) => table.IsEmpty(column) ? null : int.CreateSaturating(table.Integer(column));

    public RowSettings Settings(params string[] known) => new(this, Text(Columns.Settings) ?? "", known);

    public InputException Missing(TableColumn column) =>
        Error($"the row has no {column.Name}", table.Has(column) ? "Fill it in." : $"Add a column named {column.Name}.");

    public InputException Error(string cause, string remedy) => table.Error(cause, remedy);

    public void Dispose() => table.Dispose();

    private TEnum? Word<TEnum>(TableColumn column, Vocabulary<TEnum> vocabulary)
        where TEnum : struct, Enum => Text(column) is { } word
        ? vocabulary.Find(word) ?? throw Error($"'{word}' is no {column.Name}", Words<TEnum>.Remedy(word))
        : null;

    /// <summary>An enum's words and their synonyms, whatever their letter case, hyphens and spaces.</summary>
    private sealed class Vocabulary<TEnum>(params (string Word, TEnum Meaning)[] synonyms)
        where TEnum : struct, Enum
    {
        private readonly Dictionary<string, TEnum> _meanings = Enum.GetValues<TEnum>()
            .Select(value => (Word: Words<TEnum>.Of(value), Meaning: value))
            .Concat(synonyms)
            .ToDictionary(each => Key(each.Word), each => each.Meaning);

        public TEnum? Find(string word) =>
            _meanings.TryGetValue(word, out var meaning) || _meanings.TryGetValue(Key(word), out meaning) ? meaning : null;

        private static string Key(string word) => string.Concat(word.Where(char.IsLetterOrDigit)).ToLowerInvariant();
    }
}
