using System.Runtime.CompilerServices;
using System.Text;
using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Output;

/// <summary><see cref="Words{TEnum}"/> as UTF-8, for enums of one byte.</summary>
internal static class Spelling
{
    // One class holds every table, so that the first event makes them all and a rare one allocates nothing in mid-run.
    private static readonly Snippet[] Types = Spell<EventType>(), Bases = Spell<IndexBasis>(), Warnings = Spell<IndexWarnings>();
    private static readonly Snippet[] Sides = Spell<BarrierSide>(), Reasons = Spell<Reason>(), Kinds = Spell<ContractKind>();
    private static readonly Snippet[] Healths = Spell<FeedHealth>(), Fields = Spell<Field>(), Keys = Spell<Field>(",\"", "\":\"");

    public static ref readonly Snippet Of(EventType type) => ref Types[(byte)type];

    public static ref readonly Snippet Of(IndexBasis basis) => ref Bases[(byte)basis];

    public static ref readonly Snippet Of(IndexWarnings flag) => ref Warnings[(byte)flag];

    public static ref readonly Snippet Of(BarrierSide side) => ref Sides[(byte)side];

    public static ref readonly Snippet Of(Reason reason) => ref Reasons[(byte)reason];

    public static ref readonly Snippet Of(ContractKind kind) => ref Kinds[(byte)kind];

    public static ref readonly Snippet Of(FeedHealth health) => ref Healths[(byte)health];

    public static ref readonly Snippet Of(Field field) => ref Fields[(byte)field];

    /// <summary>A field's name in JSON, from the comma before it to the quote that opens its text.</summary>
    public static ref readonly Snippet KeyOf(Field field) => ref Keys[(byte)field];

    /// <summary>Makes the tables now.</summary>
    public static void Prepare() => RuntimeHelpers.RunClassConstructor(typeof(Spelling).TypeHandle);

    private static Snippet[] Spell<TEnum>(string before = "", string after = "")
        where TEnum : struct, Enum
    {
        var words = new Snippet[byte.MaxValue + 1];
        foreach (var value in Enum.GetValues<TEnum>())
        {
            words[Unsafe.BitCast<TEnum, byte>(value)] = new Snippet(Encoding.UTF8.GetBytes(before + Words<TEnum>.Of(value) + after));
        }

        return words;
    }
}
