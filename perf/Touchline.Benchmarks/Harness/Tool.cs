using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Touchline.Benchmarks.Harness;

/// <summary>A process that the harness has started, and that does not outlive it.</summary>
internal sealed class Tool : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(20);

    private readonly Process _process;
    private readonly string _name;

    private Tool(string name, ProcessStartInfo start)
    {
        _name = name;
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new MissingException($"{start.FileName} is not installed");
        }
    }

    /// <summary>What it has printed on standard error and has been waited for.</summary>
    public StringBuilder Error { get; } = new();

    public int Id => _process.Id;

    /// <summary>The most memory that has been resident, in bytes.</summary>
    public long PeakResident
    {
        get
        {
            _process.Refresh();
            return _process.PeakWorkingSet64;
        }
    }

    public static Tool Start(string program, params IEnumerable<string> arguments) => new(program, new ProcessStartInfo(program, arguments));

    /// <summary>Starts a program whose standard output goes straight to a file, so that the harness does no work meanwhile.</summary>
    public static Tool StartInto(string file, string program, params IEnumerable<string> arguments) =>
        new(program, new ProcessStartInfo("sh", ["-c", "exec \"$@\" >\"$0\"", file, program, .. arguments]));

    /// <summary>Runs a program to its end, and returns its standard output.</summary>
    public static string Run(string program, params IEnumerable<string> arguments)
    {
        using var tool = Start(program, arguments);
        return tool.Wait();
    }

    /// <summary>Waits for a line of standard error that holds the text.</summary>
    public void Await(string text)
    {
        while (_process.StandardError.ReadLine() is { } line)
        {
            Error.AppendLine(line);
            if (line.Contains(text, StringComparison.Ordinal))
            {
                return;
            }
        }

        throw new BenchException($"{_name} ended without printing \"{text}\": {Error}");
    }

    /// <summary>Asks it to end, and waits.</summary>
    public string Stop()
    {
        Run("sh", "-c", string.Create(CultureInfo.InvariantCulture, $"kill -TERM {_process.Id} || true"));
        return Wait();
    }

    /// <summary>Waits for a successful end, and returns standard output.</summary>
    public string Wait()
    {
        var (output, error) = (_process.StandardOutput.ReadToEndAsync(), _process.StandardError.ReadToEndAsync());
        if (!_process.WaitForExit(Timeout))
        {
            throw new BenchException($"{_name} did not end");
        }

        Error.Append(error.Result);
        return _process.ExitCode == 0 ? output.Result : throw new BenchException($"{_name} ended with status {_process.ExitCode}: {Error}");
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit(Timeout);
        _process.Dispose();
    }
}
