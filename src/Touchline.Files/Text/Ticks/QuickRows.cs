using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Files.Text.Ticks;

/// <summary>
/// Reads, straight from the buffer and with no branch on their text, the rows that differ only in their figures from one that
/// <see cref="TickRow"/> has read. It stops before any other row, so it never has to explain or forgive anything.
/// </summary>
internal sealed class QuickRows(TableReader table, TickColumns columns, RowInstruments instruments)
{
    private const int Slots = 1024, LongestRun = 64;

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
        // Matching and decoding are each a long chain of dependent steps. In separate loops, the processor overlaps several rows.
        Span<(int Start, int Slot)> run = stackalloc (int, int)[LongestRun + 1];
        for (var rows = _shapeCount > 0 ? LongestRun : 0; rows == LongestRun;)
        {
            var text = table.Lines.Unread;
            rows = Match(text, run[..(Math.Min(LongestRun, batch.Free.Length) + 1)]);
            rows = Decode(text, run[..rows], batch.Free);
            batch.AddLines(rows, table.Lines.NextNumber);
            table.Lines.Skip(run[rows].Start, rows);
        }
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

    /// <summary>Finds the start and shape of rows until one is unknown, and returns their number. The entry after them has their end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Match(ReadOnlySpan<byte> text, Span<(int Start, int Slot)> run)
    {
        var (start, rows) = (0, 0);
        for (; rows < run.Length - 1 && start <= text.Length - Skeleton.Reach; rows++)
        {
            var slot = Find(new Skeleton(text.Slice(start, Skeleton.Reach), out var length));
            if (_shapes[slot] is null)
            {
                break;
            }

            run[rows] = (start, slot);
            start += length;
        }

        run[rows].Start = start;
        return rows;
    }

    /// <summary>Decodes matched rows until one is outside the time frame or has a new symbol, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Decode(ReadOnlySpan<byte> text, ReadOnlySpan<(int Start, int Slot)> run, Span<Input> inputs)
    {
        for (var index = 0; index < run.Length; index++)
        {
            var row = text.Slice(run[index].Start, Skeleton.Reach);
            var shape = _shapes[run[index].Slot]!;
            var instrument = shape.Symbol.Length == 0 ? shape.Instrument : instruments.Find(row.Slice(shape.Symbol.Offset, shape.Symbol.Length));
            if (instrument < 0 || !shape.Time.TryRead(row, _frame, out var time))
            {
                return index;
            }

            shape.Read(row, time, instrument, out inputs[index]);
        }

        return run.Length;
    }
}
