using System.Runtime.CompilerServices;
using Touchline.Files.Sources;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>
/// The fast path. It parses, with vector instructions and straight from the buffer, rows that differ only in their digits from one that
/// <see cref="TickRow"/> has read. It stops before any other row, so errors and unusual rows are left to that general parser.
/// </summary>
internal sealed class VectorRowParser(TableReader table, TickColumns columns, RowInstruments instruments)
{
    private const int Slots = 1024, LongestRun = 64;

    /// <summary>A table of more shapes than this has free text in it, and its further shapes are not worth learning.</summary>
    private const int MostShapes = Slots / 2;

    private readonly RowShape?[] _shapes = new RowShape?[Slots];
    private readonly byte[] _row = new byte[RowTemplate.Reach];
    private int _shapeCount;
    private TimeFrame _frame;
    private DecimalMark? _mark;

    /// <summary>Learns from the table's current row, which gave this one tick.</summary>
    public void Learn(in Tick tick)
    {
        if (_mark != table.Numbers.SettledMark)
        {
            (_mark, _shapeCount) = (table.Numbers.SettledMark, 0);
            Array.Clear(_shapes);
        }

        var line = table.Lines.LineWithEnd;
        if (line.Length > RowTemplate.LongestRow || line[^1] != '\n' || table.Lines.Number + 1 != table.Lines.NextNumber || !table.Times.Zones.IsSteady)
        {
            return;
        }

        line.CopyTo(_row);
        var template = new RowTemplate(_row, out _);
        ref var shape = ref _shapes[Find(template)];
        if (shape is null && _shapeCount < MostShapes && (shape = RowShape.Of(table, columns, template, tick)) is not null)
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

    /// <summary>The slot that holds a template's shape, or else the empty one that would.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(in RowTemplate template)
    {
        var slot = template.Hash & (Slots - 1);
        while (_shapes[slot] is { } shape && !shape.RowTemplate.Matches(template))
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
        for (; rows < run.Length - 1 && start <= text.Length - RowTemplate.Reach; rows++)
        {
            var slot = Find(new RowTemplate(text.Slice(start, RowTemplate.Reach), out var length));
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
            var row = text.Slice(run[index].Start, RowTemplate.Reach);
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
