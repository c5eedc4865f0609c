using System.Runtime.CompilerServices;

namespace Touchline.Pipeline.Live;

/// <summary>The runtime keeps static fields in arrays, and allocates a larger one at any moment that the compiler meets a field too many.</summary>
internal static class StaticsTable
{
    private const int LeastArrayBytes = 8_000, MostFillers = 4_096;

    /// <summary>An array has up to this many dimensions, so three arrays within each other make enough different types.</summary>
    private const int Ranks = 32;

    private static int _fillers;

    /// <summary>Fills the present array, so that the next has room for a thousand fields or more. Returns whether a new one was made.</summary>
    public static bool MakeRoom()
    {
        for (var left = MostFillers; left > 0; left--)
        {
            if (TakesNewArray())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Adds four static fields, and says whether an array was allocated for them.</summary>
    public static bool TakesNewArray()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            return false;
        }

        var (number, argument) = (Interlocked.Increment(ref _fillers), typeof(object));
        for (var digit = 0; digit < 3; digit++, number /= Ranks)
        {
            argument = argument.MakeArrayType(1 + (number % Ranks));
        }

        var filler = typeof(Filler<>).MakeGenericType(argument);
        var before = GC.GetAllocatedBytesForCurrentThread();
        RuntimeHelpers.RunClassConstructor(filler.TypeHandle);
        return GC.GetAllocatedBytesForCurrentThread() - before >= LeastArrayBytes;
    }

    private static class Filler<T>
    {
        public static readonly object First = "", Second = "", Third = "", Fourth = "";
    }
}
