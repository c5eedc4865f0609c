using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Touchline.Testing;

/// <summary>How a process ended and what it printed.</summary>
public sealed record Outcome(int ExitCode, string Output, string Error)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public JsonElement[] Events => [.. Lines.Select(line => JsonSerializer.Deserialize<JsonElement>(line))];

    /// <summary>This outcome, or a failed test that shows standard error.</summary>
    public Outcome Succeeded() => ExitCode == 0 ? this : throw new InvalidOperationException($"Exit status {ExitCode}: {Error}");
}

/// <summary>A process started by a test. Its output is collected, and it does not outlive the test.</summary>
public sealed class Child : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();
    private readonly Task[] _readers;

    public Child(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        _process = Process.Start(start)!;
        _readers = [Collect(_process.StandardOutput, _output), Collect(_process.StandardError, _error)];
    }

    /// <summary>The built <c>touchline</c> command, for test projects that reference it.</summary>
    public static string TouchlinePath { get; } = Path.Combine(AppContext.BaseDirectory, "touchline");

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public Stream Input => _process.StandardInput.BaseStream;

    public string Output => Read(_output);

    public string Error => Read(_error);

    public static Child Start(string program, params IEnumerable<string> arguments) => new(new ProcessStartInfo(program, arguments));

    public static Child StartTouchline(params IEnumerable<string> arguments) => Start(TouchlinePath, arguments);

    public static Outcome Run(string program, params IEnumerable<string> arguments)
    {
        using var child = Start(program, arguments);
        return child.Wait();
    }

    public static Outcome RunTouchline(params IEnumerable<string> arguments) => Run(TouchlinePath, arguments);

    /// <summary>Waits until standard error holds the text, and returns all of it so far.</summary>
    public string AwaitError(string text) => Await(_error, text);

    /// <summary>Waits until standard output holds the text, and returns all of it so far.</summary>
    public string AwaitOutput(string text) => Await(_output, text);

    /// <summary>Closes standard input and waits for the end.</summary>
    public Outcome Wait()
    {
        _process.StandardInput.Close();
        if (!_process.WaitForExit(Patience) || !Task.WaitAll(_readers, Patience))
        {
            throw new TimeoutException($"{_process.StartInfo.FileName} did not end. Standard error: {Error}");
        }

        return new Outcome(_process.ExitCode, Output, Error);
    }

    /// <summary>Sends a signal, such as TERM, INT or KILL, and waits for the end.</summary>
    public Outcome Stop(string signal = "TERM")
    {
        Signal(signal);
        return Wait();
    }

    public void Signal(string signal) => Run("sh", "-c", string.Create(CultureInfo.InvariantCulture, $"kill -{signal} {Id}"));

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }

    private static Task Collect(StreamReader reader, StringBuilder text) => Task.Factory.StartNew(
        () =>
        {
            var buffer = new char[1 << 16];
            for (int count; (count = reader.Read(buffer)) > 0;)
            {
                lock (text)
                {
                    text.Append(buffer, 0, count);
                }
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private string Await(StringBuilder stream, string text)
    {
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(10))
        {
            var hopeless = _readers.All(reader => reader.IsCompleted) || waited.Elapsed > Patience;
            var soFar = Read(stream);
            if (soFar.Contains(text, StringComparison.Ordinal))
            {
                return soFar;
            }

            if (hopeless)
            {
                throw new TimeoutException($"{_process.StartInfo.FileName} never printed \"{text}\". Standard error: {Error}");
            }
        }
    }
}
