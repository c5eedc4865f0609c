using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Output;

/// <summary>
/// Prints index values as <see cref="EventFields"/> would, several times as fast. Nearly every event is one, and each line is much like the
/// last, so it keeps a line to copy, and fills in only the last two digits of the <c>seq</c> and of the time.
/// </summary>
internal sealed class IndexLines
{
    /// <summary>The room that <see cref="Write"/> needs: a minute of lines.</summary>
    public const int Room = 60 * MaxLength;

    private const int MaxLength = 256, MinuteLength = 17;

    private readonly Snippet _toSeq, _toTime, _toUnderlying, _toValue, _toSamples, _toBasis, _toEnd, _toStaleEnd;
    private readonly byte[] _line = new byte[MaxLength];
    private long _hundred = long.MinValue, _minute = long.MinValue;
    private int _seqAt, _secondAt, _valueAt, _length;
    private Symbol _underlying;
    private (long Nanos, long Others) _figures;

    private IndexLines(Snippet[] joints, Snippet toStaleEnd)
    {
        (_toSeq, _toTime, _toUnderlying, _toValue) = (joints[0], joints[1], joints[2], joints[3]);
        (_toSamples, _toBasis, _toEnd, _toStaleEnd) = (joints[4], joints[5], joints[6], toStaleEnd);
    }

    public static IndexLines For<TSyntax>(TSyntax syntax)
        where TSyntax : struct, IFieldSyntax => new(Joints(syntax, IndexWarnings.None), Joints(syntax, IndexWarnings.Stale)[^1]);

    /// <summary>Whether an event is an index value with nothing unusual about it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Suits(in EngineEvent e) =>
        e is { Type: EventType.Index, Seq: >= 100, Flags: IndexWarnings.None or IndexWarnings.Stale, Underlying.IsEmpty: false }
        && (ulong)e.Time.UnixNanos % Timestamp.NanosPerSecond == 0;

    /// <summary>Writes the next lines of a run, up to where more than two digits change, and returns their length.</summary>
    /// <param name="destination">At least <see cref="Room"/> bytes.</param>
    /// <param name="run">An index value, and its repeats.</param>
    /// <param name="written">How many of its lines have been written.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Write(Span<byte> destination, in EngineEvent run, ref int written)
    {
        var (seq, second) = (run.Seq + written, run.Time.UnixSeconds + written);
        if ((ulong)(seq - _hundred) >= 100 || (ulong)(second - _minute) >= 60)
        {
            SpellHead(seq, second);
        }

        var (seqEnd, secondEnd) = ((int)(seq - _hundred), (int)(second - _minute));
        var count = Math.Min(run.Repeats + 1 - written, Math.Min(100 - seqEnd, 60 - secondEnd));
        if (run.Underlying != _underlying)
        {
            SpellUnderlying(run.Underlying);
        }

        if (FiguresOf(run) != _figures)
        {
            SpellFigures(run);
        }

        Repeat(destination[..Room], count, seqEnd, secondEnd);
        written += count;
        return count * _length;
    }

    /// <summary>A format's punctuation, cut from a line that has no values in it.</summary>
    private static Snippet[] Joints<TSyntax>(TSyntax syntax, IndexWarnings flags)
        where TSyntax : struct, IFieldSyntax
    {
        var line = new TextCursor(new byte[EventWriter.MaxLineLength]);
        var cuts = new List<int> { 0 };
        syntax.Number(ref line, Field.Seq);
        cuts.Add(line.Length);
        syntax.Text(ref line, Field.Type);
        line.Put(Spelling.Of(EventType.Index));
        foreach (var field in (Field[])[Field.Time, Field.Underlying, Field.Value, Field.Samples, Field.Basis])
        {
            if (field == Field.Samples)
            {
                syntax.Number(ref line, field);
            }
            else
            {
                syntax.Text(ref line, field);
            }

            cuts.Add(line.Length);
        }

        if (flags != IndexWarnings.None)
        {
            syntax.Flags(ref line, flags);
        }

        syntax.End(ref line);
        var text = line.Written.ToArray();
        return [.. cuts.Zip([.. cuts.Skip(1), text.Length], (start, end) => new Snippet(text.AsSpan(start..end)))];
    }

    /// <summary>Two digits as they lie in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ushort Pair(int number) => (ushort)(0x3030 + (number << 8) - (((number * 103) >> 10) * 2559));

    /// <summary>All that a line says after its underlying. One bit is always set, so this is never the default.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (long, long) FiguresOf(in EngineEvent e) =>
        (e.Value.Nanos, ((long)e.Samples << 32) | (1L << 24) | ((long)e.Decimals << 16) | ((long)e.Basis << 8) | (long)e.Flags);

    // Each part is spelt in moves that run on past its end, so the parts after it must be spelt again.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SpellHead(long seq, long second)
    {
        (_hundred, _minute) = (seq - (seq % 100), second - (second % 60));
        var line = new TextCursor(_line);
        line.Put(_toSeq);
        line.Put(seq);
        _seqAt = line.Length - 2;
        line.Put(_toTime);
        _secondAt = line.Length + MinuteLength;
        line.Put(Timestamp.FromUnixSeconds(second));
        _underlying = default;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SpellUnderlying(Symbol underlying)
    {
        var start = _secondAt + "00Z".Length;
        var part = new TextCursor(_line.AsSpan(start));
        part.Put(_toUnderlying);
        part.Put(underlying);
        part.Put(_toValue);
        (_valueAt, _underlying, _figures) = (start + part.Length, underlying, default);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SpellFigures(in EngineEvent e)
    {
        var part = new TextCursor(_line.AsSpan(_valueAt));
        part.Put(e.Value, e.Decimals);
        part.Put(_toSamples);
        part.Put(e.Samples);
        part.Put(_toBasis);
        part.Put(Spelling.Of(e.Basis));
        part.Put(in e.Flags == IndexWarnings.None ? ref _toEnd : ref _toStaleEnd);
        (_length, _figures) = (_valueAt + part.Length, FiguresOf(e));
    }

    /// <summary>No line is over <see cref="MaxLength"/> and there are at most 60, so the moves need no checks of their bounds.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Repeat(Span<byte> room, int count, int seqEnd, int secondEnd)
    {
        var (length, seqAt, secondAt) = (_length, _seqAt, _secondAt);
        ref var from = ref MemoryMarshal.GetArrayDataReference(_line);
        ref var to = ref MemoryMarshal.GetReference(room);
        for (var later = 0; later < count; later++, to = ref Unsafe.Add(ref to, length))
        {
            for (nuint at = 0; at < (nuint)length; at += 64)
            {
                Vector256.LoadUnsafe(ref from, at).StoreUnsafe(ref to, at);
                Vector256.LoadUnsafe(ref from, at + 32).StoreUnsafe(ref to, at + 32);
            }

            Unsafe.WriteUnaligned(ref Unsafe.Add(ref to, seqAt), Pair(seqEnd + later));
            Unsafe.WriteUnaligned(ref Unsafe.Add(ref to, secondAt), Pair(secondEnd + later));
        }
    }
}
