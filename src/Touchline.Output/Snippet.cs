using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Touchline.Output;

/// <summary>A short text that is copied in one move of a fixed size, which beats a call to copy exactly its bytes.</summary>
internal readonly struct Snippet
{
    public const int MaxLength = 32;

    private readonly Vector128<byte> _first, _second;

    public Snippet(ReadOnlySpan<byte> text)
    {
        Span<byte> bytes = stackalloc byte[MaxLength];
        text.CopyTo(bytes);
        Length = text.Length;
        (_first, _second) = (Vector128.Create<byte>(bytes), Vector128.Create<byte>(bytes[16..]));
    }

    public int Length { get; }

    /// <summary>Writes <see cref="MaxLength"/> bytes that start with the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(Span<byte> destination)
    {
        var room = destination[..MaxLength];
        _first.CopyTo(room);
        _second.CopyTo(room[16..]);
    }
}
