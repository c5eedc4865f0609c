using System.Text;
using Touchline.Files.Layouts;
using Touchline.Files.Text;

namespace Touchline.Files.Tables;

/// <summary>Leaves out the rows that are flagged for exclusion, or that the vendor's layout says are no ticks, and says that it does.</summary>
internal sealed class RowFilter
{
    private readonly TableReader _table;
    private readonly TickLayout _layout;
    private readonly Action<string> _notice;
    private readonly (int Column, string[]? Values, bool Keeps)[] _rules;
    private readonly HashSet<int> _reported = [];

    public RowFilter(TableReader table, TickLayout layout, TickColumns columns, Action<string> notice)
    {
        (_table, _layout, _notice) = (table, layout, notice);
        _rules =
        [
            .. (layout.Vendor?.Filters ?? [])
                .Select(filter => (Column: layout.Table.IndexOf(filter.Heading), (string[]?)filter.Values, filter.Keeps))
                .Append((Column: columns[Role.Exclude], null, false))
                .Where(rule => rule.Column >= 0 && (columns.RoleOf(rule.Column) is not null || !layout.Table.Settled.Contains(rule.Column))),
        ];
        Columns = Array.ConvertAll(_rules, rule => rule.Column);
    }

    public int[] Columns { get; }

    public bool LeavesOutRow()
    {
        foreach (var (column, values, keeps) in _rules)
        {
            var cell = _table.Cells[column];
            if ((values is null ? TickRow.IsSet(cell) : IsAmong(cell, values)) != keeps)
            {
                if (_reported.Add(column))
                {
                    _notice($"{_table.Lines.Name}: rows are left out by their '{_layout.Label(column)}', first where it is {Cells.Show(cell)}.");
                }

                return true;
            }
        }

        return false;
    }

    private static bool IsAmong(ReadOnlySpan<byte> cell, string[] values)
    {
        foreach (var value in values)
        {
            if (Ascii.EqualsIgnoreCase(cell, value))
            {
                return true;
            }
        }

        return false;
    }
}
