using System.Text.Json;

namespace Touchline.Market;

/// <summary>An enum's members as users write and read them: <c>TouchBracket</c> is <c>touch-bracket</c>.</summary>
internal static class Words<TEnum>
    where TEnum : struct, Enum
{
    private static readonly Dictionary<TEnum, string> ByValue =
        Enum.GetValues<TEnum>().Distinct().ToDictionary(value => value, value => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()));

    public static IReadOnlyCollection<string> All => ByValue.Values;

    public static string Of(TEnum value) => ByValue[value];

    /// <summary>The member that a word names, whatever its letter case; null for none.</summary>
    public static TEnum? Find(string word)
    {
        foreach (var (value, name) in ByValue)
        {
            if (name.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return value;
            }
        }

        return null;
    }

    /// <summary>A sentence that tells the writer of an unknown word what to write.</summary>
    public static string Remedy(string word) => Suggestions.DidYouMean(word, All) ?? $"Use one of: {string.Join(", ", All)}.";
}
