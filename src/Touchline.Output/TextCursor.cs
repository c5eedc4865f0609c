using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Output;

/// <summary>Appends UTF-8 to a buffer that the caller knows is long enough.</summary>
internal ref struct TextCursor(Span<byte> buffer)
{
    private readonly Span<byte> _buffer = buffer;

    public int Length { get; private set; }

    public readonly ReadOnlySpan<byte> Written => _buffer[..Length];

    private readonly Span<byte> Free
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _buffer[Length..];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(char ascii) => _buffer[Length++] = (byte)ascii;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(scoped ReadOnlySpan<byte> text)
    {
        text.CopyTo(Free);
        Length += text.Length;
    }

    /// <summary>This needs room for <see cref="Snippet.MaxLength"/> bytes, however short the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(scoped in Snippet text)
    {
        text.CopyTo(Free);
        Length += text.Length;
    }

    /// <summary>This needs room for <see cref="Symbol.MaxLength"/> bytes, however short the symbol.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(Symbol symbol)
    {
        MemoryMarshal.Write(Free, symbol);
        var words = Unsafe.BitCast<Symbol, SymbolWords>(symbol);
        Length += Symbol.MaxLength - (BitOperations.LeadingZeroCount(words.First) / 8)
            - (BitOperations.LeadingZeroCount(words.Second) / 8) - (BitOperations.LeadingZeroCount(words.Third) / 8);
    }

    /// <summary>Takes back the last character.</summary>
    public void Unput() => Length--;

    public readonly void Overwrite(int position, char ascii) => _buffer[position] = (byte)ascii;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(long number)
    {
        if (number < 0)
        {
            Put('-');
        }

        Length += Digits.Write(Free, (ulong)Math.Abs(number));
    }

    /// <summary>A number padded with zeros on the left.</summary>
    public void PutDigits(int number, int width)
    {
        Digits.Fill(Free[..width], (uint)number);
        Length += width;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(Price price, int decimals) => Length += price.Write(Free, decimals);

    public void Put(Timestamp time) => Length += IsoTime.Write(Free, time);

    public void PutDollars(long cents)
    {
        Put(cents / 100);
        Put('.');
        PutDigits((int)(cents % 100), 2);
    }

    public void PutMonth(DateOnly month)
    {
        PutDigits(month.Year, 4);
        Put('-');
        PutDigits(month.Month, 2);
    }

    public void PutContractId(scoped in EngineEvent e) => Length += ContractIds.Write(Free, e.Underlying, e.Contract);

    public void PutFlags(IndexWarnings flags, scoped ReadOnlySpan<byte> between)
    {
        for (var left = (int)flags; left != 0;)
        {
            var lowest = left & -left;
            left -= lowest;
            Put(Spelling.Of((IndexWarnings)lowest));
            Put(left == 0 ? default : between);
        }
    }

    /// <summary>Appends spaces up to a length, and at least one.</summary>
    public void PadTo(int length)
    {
        do
        {
            Put(' ');
        }
        while (Length < length);
    }

    private readonly record struct SymbolWords(ulong First, ulong Second, ulong Third);
}
