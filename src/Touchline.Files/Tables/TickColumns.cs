using Touchline.Files.Layouts;

namespace Touchline.Files.Tables;

/// <summary>Where one table has each column that is used. Any other is at -1.</summary>
internal sealed class TickColumns
{
    private readonly int[] _positions;

    /// <param name="keys">The keys of the table's headings.</param>
    /// <param name="catalog">The headings of each role.</param>
    /// <param name="allowsOneSide">Whether a bid column alone, or an ask column alone, makes quotes.</param>
    public TickColumns(string[] keys, LayoutCatalog catalog, bool allowsOneSide = false)
    {
        _positions = [.. catalog.Columns.Select(column => column.FindIn(keys))];
        HasOneSide = allowsOneSide && Price < 0 && (Bid >= 0) != (Ask >= 0);
        HasQuotes = HasOneSide || (Bid >= 0 && Ask >= 0);
        Drop(HasQuotes ? [] : [Role.Bid, Role.Ask, Role.BidSize, Role.AskSize]);
        Drop(Price >= 0 ? [] : [Role.Size, Role.TradeId, Role.MtFlags]);
        (int Column, int Nanos)[] fractions = [(this[Role.Millisecond], 1_000_000), (this[Role.Microsecond], 1_000), (this[Role.Nanosecond], 1)];
        Fractions = Array.FindAll(fractions, each => each.Column >= 0);
    }

    public int Time => this[Role.Time];

    public int Date => this[Role.Date];

    public int Bid => this[Role.Bid];

    public int Ask => this[Role.Ask];

    public int Price => this[Role.Price];

    public int Size => this[Role.Size];

    public int BidSize => this[Role.BidSize];

    public int AskSize => this[Role.AskSize];

    public int Symbol => this[Role.Symbol];

    public int Type => this[Role.Type];

    /// <summary>The columns that hold a time's part of a second, with the nanoseconds in their units.</summary>
    public (int Column, int Nanos)[] Fractions { get; }

    public bool HasQuotes { get; }

    public bool HasOneSide { get; }

    public bool IsComplete => Time >= 0 && (HasQuotes || Price >= 0);

    public int this[Role role] => _positions[(int)role];

    /// <summary>What a column is used for, if anything.</summary>
    public Role? RoleOf(int column) => Array.IndexOf(_positions, column) is >= 0 and var role ? (Role)role : null;

    private void Drop(Role[] roles) => Array.ForEach(roles, role => _positions[(int)role] = -1);
}
