using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Output;

/// <summary>Everything that is not a result. It all goes to standard error.</summary>
internal static class Messages
{
    private static bool _wasLastDropped;

    /// <summary>
    /// Whether a message is dropped if standard error has had no room for a second. A live process sets this, because standard error may
    /// be the very pipe that nobody is reading, and it must still be able to stop.
    /// </summary>
    public static bool DropsWhenUnread { get; set; }

    public static void Note(string text)
    {
        _wasLastDropped = DropsWhenUnread && !StandardStream.Error.WaitForRoom(_wasLastDropped ? 0 : Timestamp.NanosPerSecond);
        if (!_wasLastDropped)
        {
            Console.Error.WriteLine(Printable(text));
        }
    }

    public static void Warning(string text) => Note($"warning: {text}");

    public static void Error(string text) => Note($"error: {text}");

    /// <summary>Keeps text that came from a file or a feed from steering the terminal.</summary>
    /// <remarks>Text that is printable already is returned as it is, so that a live process can say it without allocating.</remarks>
    public static string Printable(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '~')
        ? string.Concat(text.Select(character => char.IsControl(character) && character is not ('\n' or '\t') ? '?' : character))
        : text;
}
