using System.Runtime.CompilerServices;

namespace Touchline.Pipeline.Live;

/// <summary>The runtime's cache of casts is an array that doubles up to 4,096 entries, at any moment that the compiler adds one.</summary>
internal static class CastCache
{
    /// <summary>Grows it to its full size now.</summary>
    public static void Fill()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            return;
        }

        var types = new List<Type>();
        foreach (var element in new[] { typeof(byte), typeof(int), typeof(long) })
        {
            for (var rank = 1; rank <= 32; rank++)
            {
                types.Add(element.MakeArrayType(rank));
            }
        }

        types.ForEach(source => types.ForEach(target => source.IsAssignableTo(target)));
    }
}
