using System.Runtime.CompilerServices;
using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Pipeline.Output;

/// <summary>Appends UTF-8 to a buffer that the caller knows is long enough.</summary>
internal ref struct TextCursor(Span<byte> buffer)
{
    private readonly Span<byte> _buffer = buffer;

    public int Length { get; private set; }

    public readonly ReadOnlySpan<byte> Written => _buffer[..Length];

    private readonly Span<byte> Free => _buffer[Length..];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(char ascii) => _buffer[Length++] = (byte)ascii;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(scoped ReadOnlySpan<byte> text)
    {
        text.CopyTo(Free);
        Length += text.Length;
    }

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
}
