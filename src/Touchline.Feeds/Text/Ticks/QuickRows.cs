using System.Runtime.CompilerServices;
using Touchline.Feeds.Files;
using Touchline.Market;

namespace Touchline.Feeds.Text.Ticks;

/// <summary>
/// Reads, straight from the buffer and with no branch on their text, the rows that differ only in their figures from one that
/// <see cref="TickRow"/> has read. It stops before any other row, so it never has to explain or forgive anything.
/// </summary>
internal sealed class QuickRows(TableReader table, TickColumns columns, RowInstruments instruments)
{
    private const int Slots = 1024;

    /// <summary>A table of more shapes than this has free text in it, and its further shapes are not worth learning.</summary>
    private const int MostShapes = Slots / 2;

    private readonly RowShape?[] _shapes = new RowShape?[Slots];
    private readonly byte[] _row = new byte[Skeleton.Reach];
    private int _shapeCount;
    private TimeFrame _frame;
    private DecimalMark? _mark;

    /// <summary>Whether a row's meaning hangs on nothing but its own skeleton, times, prices and sizes.</summary>
    public static bool Suits(TickColumns columns, TickDialect dialect) =>
        dialect is { CarriesSides: false, HasBillionths: false } && columns is { Action: < 0, Suspicious: < 0, TradeId: < 0 };

    /// <summary>Learns from the table's current row, which gave this one tick.</summary>
    public void Learn(in Tick tick)
    {
        if (_mark != table.Numbers.SettledMark)
        {
            (_mark, _shapeCount) = (table.Numbers.SettledMark, 0);
            Array.Clear(_shapes);
        }

        var line = table.Lines.LineWithEnd;
        if (line.Length > Skeleton.LongestRow || line[^1] != '\n' || table.Lines.Number + 1 != table.Lines.NextNumber || !table.Times.IsSteady)
        {
            return;
        }

        line.CopyTo(_row);
        var skeleton = new Skeleton(_row, out _);
        ref var shape = ref _shapes[Find(skeleton)];
        if (shape is null && _shapeCount < MostShapes && (shape = RowShape.Of(table, columns, skeleton, tick)) is not null)
        {
            _shapeCount++;
        }

        _frame = shape?.Time.FrameOf(_row, tick.Time) ?? _frame;
    }

    public void Read(ref Batch batch)
    {
        var (bytes, rows) = _shapeCount > 0 ? Read(table.Lines.Unread, batch.Free) : default;
        batch.AddLines(rows, table.Lines.NextNumber);
        table.Lines.Skip(bytes, rows);
    }

    /// <summary>The slot that holds a skeleton's shape, or else the empty one that would.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(in Skeleton skeleton)
    {
        var slot = skeleton.Hash & (Slots - 1);
        while (_shapes[slot] is { } shape && !shape.Skeleton.Matches(skeleton))
        {
            slot = (slot + 1) & (Slots - 1);
        }

        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private (int Bytes, int Rows) Read(ReadOnlySpan<byte> text, Span<Input> inputs)
    {
        var (row, rows) = (0, 0);
        for (; rows < inputs.Length && row <= text.Length - Skeleton.Reach; rows++)
        {
            var bytes = text.Slice(row, Skeleton.Reach);
            if (_shapes[Find(new Skeleton(bytes, out var length))] is not { } shape || !shape.Time.TryRead(bytes, _frame, out var time))
            {
                break;
            }

            var instrument = shape.Symbol.Length == 0 ? shape.Instrument : instruments.Find(bytes.Slice(shape.Symbol.Offset, shape.Symbol.Length));
            if (instrument < 0)
            {
                break;
            }

            shape.Read(bytes, time, instrument, out inputs[rows]);
            row += length;
        }

        return (row, rows);
    }
}
