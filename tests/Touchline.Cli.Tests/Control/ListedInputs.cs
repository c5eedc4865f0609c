using Touchline.Market;

namespace Touchline.Cli.Tests.Control;

/// <summary>Inputs in memory as a recording, read in batches of at most a given size.</summary>
internal sealed class ListedInputs(IReadOnlyList<Input> all, int batch = int.MaxValue) : IInputSource
{
    private int _start, _end;

    public double? Progress => 0;

    public int Read(Span<Input> inputs)
    {
        (_start, _end) = (_end, _end + Math.Min(Math.Min(batch, inputs.Length), all.Count - _end));
        for (var at = _start; at < _end; at++)
        {
            inputs[at - _start] = all[at];
        }

        return _end - _start;
    }

    public string PlaceOf(int index) => $"input {_start + index}";

    public void Dispose()
    {
    }
}
