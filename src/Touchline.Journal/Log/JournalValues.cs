using Touchline.Market;

namespace Touchline.Journal.Log;

/// <summary>Reads a journal's settings from the text of a flag or of a configuration file.</summary>
internal static class JournalValues
{
    public static TimeSpan? KeepFor(string text) => Positive(Values.Duration(text), text);

    public static long? KeepBytes(string text) => Positive(Values.Size(text), text);

    public static JournalSettings WithSync(JournalSettings settings, string text) => text.ToLowerInvariant() switch
    {
        "always" => settings with { Sync = JournalSync.Always },
        "never" => settings with { Sync = JournalSync.Never },
        [>= '0' and <= '9', ..] when Values.Duration(text) is { Ticks: > 0 } interval => settings with { SyncInterval = interval },
        _ => throw new FormatException($"'{text}' is not always, never, or an interval such as 1s."),
    };

    public static int SegmentSize(string text) =>
        Values.Size(text) is >= JournalSettings.MinSegmentBytes and <= JournalSettings.MaxSegmentBytes and var bytes
            ? (int)bytes
            : throw new FormatException($"'{text}' is not from 1MiB to 1GiB.");

    public static int BufferSize(string text) =>
        Values.Size(text) is >= JournalSettings.MinBufferBytes and <= JournalSettings.MaxBufferBytes and var bytes
            ? (int)bytes
            : throw new FormatException($"'{text}' is not from 2MiB to 1GiB.");

    /// <summary>Zero could be meant as "keep all", and would remove all.</summary>
    private static T Positive<T>(T value, string text)
        where T : struct =>
        !value.Equals(default(T)) ? value : throw new FormatException($"'{text}' would keep nothing. Leave the setting out to keep everything.");
}
