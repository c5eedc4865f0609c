using System.Runtime.CompilerServices;
using System.Text;
using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Pipeline.Output;

/// <summary><see cref="Words{TEnum}"/> as UTF-8, for enums of one byte.</summary>
internal static class Spelling
{
    public static ReadOnlySpan<byte> Of<TEnum>(TEnum value)
        where TEnum : struct, Enum => Table<TEnum>.Words[Unsafe.BitCast<TEnum, byte>(value)];

    /// <summary>Makes every table now, since a rare event would otherwise allocate its own in mid-run.</summary>
    public static void Prepare() => _ = Of(default(EventType)).Length + Of(default(IndexBasis)).Length + Of(default(IndexWarnings)).Length
        + Of(default(BarrierSide)).Length + Of(default(Reason)).Length + Of(default(ContractKind)).Length + Of(default(FeedHealth)).Length;

    private static class Table<TEnum>
        where TEnum : struct, Enum
    {
        public static readonly byte[]?[] Words = Spell();

        private static byte[]?[] Spell()
        {
            var words = new byte[]?[256];
            foreach (var value in Enum.GetValues<TEnum>())
            {
                words[Unsafe.BitCast<TEnum, byte>(value)] = Encoding.UTF8.GetBytes(Words<TEnum>.Of(value));
            }

            return words;
        }
    }
}
