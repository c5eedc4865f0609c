namespace Touchline.Output;

/// <summary>Everything that is not a result. It all goes to standard error.</summary>
internal static class Messages
{
    public static void Note(string text) => Console.Error.WriteLine(Printable(text));

    public static void Warning(string text) => Note($"warning: {text}");

    public static void Error(string text) => Note($"error: {text}");

    /// <summary>Keeps text that came from a file or a feed from steering the terminal.</summary>
    /// <remarks>Text that is printable already is returned as it is, so that a live process can say it without allocating.</remarks>
    public static string Printable(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '~')
        ? string.Concat(text.Select(character => char.IsControl(character) && character is not ('\n' or '\t') ? '?' : character))
        : text;
}
