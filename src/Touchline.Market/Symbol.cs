using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Text;

namespace Touchline.Market;

/// <summary>A name of up to 24 bytes of UTF-8, held inline so that it travels through rings and journals without allocation.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly struct Symbol : IEquatable<Symbol>
{
    /// <summary>The most bytes in a symbol.</summary>
    public const int MaxLength = 24;

    private readonly ulong _first, _second, _third;

    /// <summary>The symbol of this text.</summary>
    /// <exception cref="ArgumentException">The text is longer than <see cref="MaxLength"/> bytes.</exception>
    public Symbol(string text)
    {
        if (!TryCreate(Encoding.UTF8.GetBytes(text), out this))
        {
            throw new ArgumentException($"\"{text}\" is longer than the {MaxLength} bytes of a symbol.", nameof(text));
        }
    }

    /// <summary>The text as UTF-8.</summary>
    [UnscopedRef]
    public ReadOnlySpan<byte> Utf8 => UpToZero(MemoryMarshal.AsBytes(new ReadOnlySpan<Symbol>(in this)));

    /// <summary>Whether the text is empty.</summary>
    public bool IsEmpty => _first == 0;

    /// <summary>Makes a symbol of UTF-8 that ends with the span or at a zero byte. It fails when that is too long.</summary>
    public static bool TryCreate(ReadOnlySpan<byte> utf8, out Symbol symbol)
    {
        symbol = default;
        return UpToZero(utf8).TryCopyTo(MemoryMarshal.AsBytes(new Span<Symbol>(ref symbol)));
    }

    /// <inheritdoc/>
    public bool Equals(Symbol other) => _first == other._first && _second == other._second && _third == other._third;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Symbol other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(_first, _second, _third);

    /// <inheritdoc/>
    public override string ToString() => Encoding.UTF8.GetString(Utf8);

    private static ReadOnlySpan<byte> UpToZero(ReadOnlySpan<byte> bytes) => bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes;

    /// <summary>Whether the two texts are the same.</summary>
    public static bool operator ==(Symbol left, Symbol right) => left.Equals(right);

    /// <summary>Whether the two texts differ.</summary>
    public static bool operator !=(Symbol left, Symbol right) => !left.Equals(right);
}
