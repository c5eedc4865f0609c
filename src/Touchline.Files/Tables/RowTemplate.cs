using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Touchline.Files.Tables;

/// <summary>A row with its digits blanked, up to and with its line feed. Rows of one template differ only in their digits.</summary>
internal readonly struct RowTemplate
{
    public const int LongestRow = 96;

    /// <summary>The bytes from a row's start that may be looked at, whatever its length.</summary>
    public const int Reach = LongestRow + 16;

    private readonly Vector256<byte> _first, _second, _third;

    /// <param name="row">At least <see cref="Reach"/> bytes.</param>
    /// <param name="length">The length of the row; over <see cref="LongestRow"/> where it does not end by then.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowTemplate(ReadOnlySpan<byte> row, out int length)
    {
        ref var start = ref MemoryMarshal.GetReference(row[..Reach]);
        var (first, second) = (Vector256.LoadUnsafe(ref start), Vector256.LoadUnsafe(ref start, 32));
        var ends = LineFeeds(first) | ((ulong)LineFeeds(second) << 32);
        length = BitOperations.TrailingZeroCount(ends) + 1;
        if (ends == 0)
        {
            var third = Vector256.LoadUnsafe(ref start, 64);
            length += BitOperations.TrailingZeroCount(LineFeeds(third));
            _third = Blank(third, 64, Vector256.Create((sbyte)length));
        }

        var lengths = Vector256.Create((sbyte)length);
        (_first, _second) = (Blank(first, 0, lengths), Blank(second, 32, lengths));
    }

    public int Hash
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var sum = _first + _second + _second + _third;
            var folded = (sum.GetLower() + sum.GetUpper()).AsUInt64();
            return (int)((((folded[0] * 0x9E37_79B9_7F4A_7C15) + folded[1]) * 0xD6E8_FEB8_6659_FD93) >> 48);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Matches(in RowTemplate other) => ((_first ^ other._first) | (_second ^ other._second) | (_third ^ other._third)) == Vector256<byte>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint LineFeeds(Vector256<byte> bytes) => Vector256.Equals(bytes, Vector256.Create((byte)'\n')).ExtractMostSignificantBits();

    /// <summary>Turns each digit into a nine, and clears the bytes past the row's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> Blank(Vector256<byte> bytes, sbyte offset, Vector256<sbyte> length) =>
        Vector256.Max(bytes - Vector256.Create((byte)'0'), Vector256.Create((byte)9))
        & Vector256.LessThan(Vector256.CreateSequence(offset, (sbyte)1), length).AsByte();
}
