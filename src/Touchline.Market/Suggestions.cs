namespace Touchline.Market;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class Suggestions
{
    private const int LongestTypo = 100;

    /// <summary>A sentence that offers the nearest names, or null when none is near.</summary>
    public static string? DidYouMean(string typed, IEnumerable<string> names) =>
        Nearest(typed, names) is { Length: > 0 } near ? $"Did you mean {string.Join(" or ", near)}?" : null;

    /// <summary>The names fewest edits away, whatever their letter case.</summary>
    public static string[] Nearest(string typed, IEnumerable<string> names, int most = 3)
    {
        if (typed.Length > LongestTypo)
        {
            return [];
        }

        var nearest = names.Distinct()
            .GroupBy(name => Distance(typed.ToUpperInvariant(), name.ToUpperInvariant()))
            .MinBy(group => group.Key);
        return nearest is not null && nearest.Key <= Math.Max(1, typed.Length / 3) ? [.. nearest.Take(most)] : [];
    }

    /// <summary>Counts insertions, deletions, changes and swaps of neighbours.</summary>
    private static int Distance(string from, string to)
    {
        var edits = new int[from.Length + 1, to.Length + 1];
        for (var i = 0; i <= from.Length; i++)
        {
            for (var j = 0; j <= to.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[from.Length, to.Length];
    }
}
