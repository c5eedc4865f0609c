using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Cli.Events;

/// <summary>The flags of a process that keeps a journal.</summary>
internal sealed class JournalOptions(Command command)
{
    private readonly Option<string> _folder =
        command.Flag("--journal", "DIR", "Record every input and event in this folder, and resume from what it holds.");

    private readonly Option<string> _sync = command.Flag(
        "--journal-sync", "always|never|DURATION", "When to force the journal to disk: before publishing, never, or this often. Default: 1s.");

    private readonly Option<string> _keepFor =
        command.Flag("--journal-keep", "DURATION", "Remove segments older than this, such as 30d. Default: keep all.");

    private readonly Option<string> _keepBytes =
        command.Flag("--journal-max-size", "SIZE", "Remove the oldest segments beyond this size, such as 50GiB. Default: keep all.");

    private readonly Option<string> _segment =
        command.Flag("--journal-segment", "SIZE", "The size of a segment, and so the distance between snapshots. Default: 32MiB.");

    private readonly Option<string> _buffer =
        command.Flag("--journal-buffer", "SIZE", "The shared memory in which records wait for the disk. Default: 32MiB.");

    private readonly Option<string> _bufferFolder =
        command.Flag("--journal-buffer-dir", "DIR", "Where that memory is kept: a tmpfs that outlives the process. Default: /dev/shm.");

    /// <summary>The settings; null without <c>--journal</c>.</summary>
    public JournalSettings? Read(ParseResult call)
    {
        if (call.GetValue(_folder) is not { } folder)
        {
            return Array.Find([_sync, _keepFor, _keepBytes, _segment, _buffer, _bufferFolder], flag => call.GetValue(flag) is not null) is { } stray
                ? throw new UsageException($"{stray.Name}: this needs --journal DIR.")
                : null;
        }

        var defaults = new JournalSettings(folder.Length > 0 ? folder : throw new UsageException("--journal: give a folder."));
        return call.Read(_sync, text => JournalValues.WithSync(defaults, text), defaults) with
        {
            KeepFor = call.Read(_keepFor, JournalValues.KeepFor, null),
            KeepBytes = call.Read(_keepBytes, JournalValues.KeepBytes, null),
            SegmentBytes = call.Read(_segment, JournalValues.SegmentSize, defaults.SegmentBytes),
            BufferBytes = call.Read(_buffer, JournalValues.BufferSize, defaults.BufferBytes),
            BufferFolder = call.Read<string?>(_bufferFolder, text => text.Length > 0 ? text : throw new FormatException("give a folder."), null),
        };
    }
}
